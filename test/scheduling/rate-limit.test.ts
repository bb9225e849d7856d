import { rateLimit, RateLimitError, retry, retryAfter } from "bedeck";
import fc from "fast-check";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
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

  test("takes no options of the local kind", () => {
    expect(() => serviceWith(rateLimit({ limiter: { consume() {} }, max: 1 }), fail)).toThrow(
      '"max" is not an option',
    );
  });
});
