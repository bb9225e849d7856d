import { rateLimit, RateLimitError, retry, retryAfter } from "bedeck";
import fc from "fast-check";
import { RateLimiterMemory, RateLimiterUnion } from "rate-limiter-flexible";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  listenersOn,
  serviceWith,
  thrownBy,
  track,
} from "../support/helpers.js";

beforeEach(() => {
  vi.useFakeTimers();
});

test("refuses with status 429 and the time to wait", () => {
  const service = serviceWith(rateLimit({ max: 1, window: 100.5 }), () => "sent");
  service.run();
  vi.advanceTimersByTime(30);
  const error = thrownBy(() => service.run());
  expect(error).toBeInstanceOf(RateLimitError);
  expect(error).toMatchObject({
    status: 429,
    retryAfter: 71,
    message: "Service.run is over its rate limit. Try again in 71 ms.",
  });
});

test("lets a call through exactly when fewer than max ran in the window before it", () => {
  const step = fc.tuple(fc.constantFrom(0, 0, 1, 3, 9, 10), fc.nat(2));
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 4 }),
      fc.array(step, { maxLength: 80, size: "max" }),
      (max, script) => {
        const service = serviceWith(
          rateLimit({ max, window: 10, partition: (id) => id }),
          () => "ran",
        );
        const ran = [[], [], []];
        for (const [wait, id] of script) {
          vi.advanceTimersByTime(wait);
          const now = performance.now();
          const recent = ran[id].filter((time) => now - time < 10);
          if (recent.length < max) ran[id].push(service.run(id) && now);
          else expect(thrownBy(() => service.run(id)).retryAfter).toBe(recent[0] + 10 - now);
        }
        expect(vi.getTimerCount()).toBe(0);
      },
    ),
  );
});

test("a retry above it waits just as long as it asks", async () => {
  class Mailer {
    @retry({ delay: retryAfter() }) @rateLimit({ max: 1, window: 500 }) async send() {
      return performance.now();
    }
  }
  const outcomes = [track(new Mailer().send()), track(new Mailer().send())];
  await advance(1000);
  expect(outcomes[1].value - outcomes[0].value).toBe(500);
});

describe("with a limiter", () => {
  test("one limiter is one budget, keyed by the partition", async () => {
    const limiter = new RateLimiterMemory({ points: 1, duration: 2 });
    const [one, two] = [1, 2].map(() =>
      serviceWith(rateLimit({ limiter, partition: (id) => id }), (id) => id),
    );
    expect([await one.run("a"), await two.run(7)]).toEqual(["a", 7]);
    await expect(two.run("a")).rejects.toMatchObject({ code: "RATE_LIMIT", retryAfter: 2000 });
    await serviceWith(rateLimit({ limiter }), () => {}).run();
    expect([
      (await limiter.get("7")).consumedPoints,
      (await limiter.get("*")).consumedPoints,
    ]).toEqual([1, 1]);
  });

  test("a store failure refuses the call with that failure", async () => {
    const body = vi.fn();
    await expect(
      asyncServiceWith(rateLimit({ limiter: { consume: async () => fail() } }), body).run(),
    ).rejects.toThrow("failed");
    expect(body).not.toHaveBeenCalled();
  });

  test("an abort ends the wait for the store", async () => {
    const controller = new AbortController();
    const call = asyncServiceWith(
      rateLimit({ limiter: { consume: () => new Promise(() => {}) } }),
      fail,
    ).run(controller.signal);
    controller.abort("stop");
    await expect(call).rejects.toBe("stop");
  });

  const memory = (keyPrefix, points, duration) =>
    new RateLimiterMemory({ keyPrefix, points, duration });

  async function secondRefusal(limiter) {
    const service = asyncServiceWith(rateLimit({ limiter }), () => {});
    await service.run();
    return service.run().catch((error) => error);
  }

  test.each([
    ["the one that is used up", [memory("a", 1, 2), memory("b", 5, 60)], 2000],
    [
      "the longest of those used up",
      [memory("a", 1, 2), memory("b", 1, 60), memory("c", 1, 1)],
      60_000,
    ],
    ["one that never resets", [memory("a", 1, 0), memory("b", 1, 60)], Infinity],
  ])("a union refuses with the wait of %s", async (_, limiters, wait) => {
    const error = await secondRefusal(new RateLimiterUnion(...limiters));
    expect([error instanceof RateLimitError, error.retryAfter]).toEqual([true, wait]);
  });

  test("a union refuses with the failure of a member's store", async () => {
    const failure = new Error("down");
    const broken = Object.assign(memory("b", 1, 1), { consume: () => Promise.reject(failure) });
    const limiter = new RateLimiterUnion(memory("a", 1, 1), broken);
    const service = asyncServiceWith(rateLimit({ limiter }), fail);
    await expect(service.run()).rejects.toBe(failure);
    await expect(service.run()).rejects.toBe(failure);
  });

  test.each([[{}], [{ code: "DOWN", cause: new Error("down") }], [undefined], ["down"]])(
    "the rejection %j is passed on as it is, and not waited out",
    async (rejection) => {
      const limiter = { consume: () => Promise.reject(rejection) };
      const service = asyncServiceWith(rateLimit({ limiter, maxWait: Infinity }), fail);
      await expect(service.run()).rejects.toBe(rejection);
    },
  );

  test("a limit that never resets invites no retry", async () => {
    const limiter = memory("trial", 1, 0);
    expect(await secondRefusal(limiter)).toMatchObject({
      retryAfter: Infinity,
      message: "Service.run is over its rate limit. It does not reset.",
    });
    class Trial {
      @retry({ delay: retryAfter({ maxDelay: Infinity }) })
      @rateLimit({ limiter, maxWait: Infinity })
      async use() {}
    }
    await expect(new Trial().use()).rejects.toBeInstanceOf(RateLimitError);
    expect((await limiter.get("*")).consumedPoints).toBe(3);
  });

  test("with maxWait, a call asks again until its next wait would pass that", async () => {
    const start = performance.now();
    const elapsed = () => performance.now() - start;
    const service = asyncServiceWith(
      rateLimit({ limiter: memory("a", 2, 1), maxWait: 2500 }),
      elapsed,
    );
    const { signal } = new AbortController();
    const outcomes = Array.from({ length: 7 }, () =>
      track(service.run(signal).catch((error) => `${error.retryAfter} more at ${elapsed()}`)),
    );
    await advance(5000);
    expect(outcomes.map(({ value }) => value)).toEqual([
      0,
      0,
      1000,
      1000,
      2000,
      2000,
      "1000 more at 2000",
    ]);
    expect([vi.getTimerCount(), listenersOn(signal)]).toEqual([0, 0]);
  });

  test.each([
    [0, 11],
    [-2, 11],
    [Number.MAX_SAFE_INTEGER, 1],
  ])(
    "told to wait %d ms, a call asks %d times in 10 ms, until it aborts",
    async (msBeforeNext, times) => {
      const limiter = { consume: vi.fn(() => Promise.reject({ msBeforeNext })) };
      const controller = new AbortController();
      const service = asyncServiceWith(rateLimit({ limiter, maxWait: Infinity }), fail);
      const outcome = track(service.run(controller.signal));
      await advance(10);
      controller.abort("stop");
      expect(vi.getTimerCount()).toBe(0);
      await advance(10);
      expect([outcome.error, limiter.consume.mock.calls.length]).toEqual(["stop", times]);
    },
  );

  test("takes no options of the local kind", () => {
    expect(() => serviceWith(rateLimit({ limiter: { consume() {} }, max: 1 }), fail)).toThrow(
      '"max" is not an option',
    );
  });
});
