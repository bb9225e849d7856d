import { exponential, linear, RateLimitError, retry, retryAfter, retrySync } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  httpError,
  listenersOn,
  muteConsole,
  serviceWith,
  track,
} from "../support/helpers.js";

beforeEach(() => {
  vi.useFakeTimers({ now: Date.UTC(2030, 0, 1) });
});

/** Runs one call to its end, and gives the time of each attempt. */
async function attemptsOf(options, body = () => fail(), ...args) {
  const start = performance.now();
  const times = [];
  const service = asyncServiceWith(retry(options), () =>
    body(times.push(performance.now() - start)),
  );
  const outcome = track(service.run(...args));
  await vi.runAllTimersAsync();
  return { times, ...outcome };
}

test("makes 3 attempts by default, with jittered waits from 100, and throws the last error", async () => {
  vi.spyOn(Math, "random").mockReturnValue(0.5);
  expect(await attemptsOf(undefined, (attempt) => fail(attempt))).toEqual({
    times: [0, 50, 150],
    state: "rejected",
    error: 3,
  });
});

test("stops at the first success, and takes a number of attempts", async () => {
  expect(
    await attemptsOf({ delay: 10 }, (attempt) => (attempt < 2 ? fail() : "fine")),
  ).toMatchObject({ times: [0, 10], value: "fine" });
  expect([(await attemptsOf(5)).times.length, (await attemptsOf(1)).times.length]).toEqual([5, 1]);
});

test("gives each concurrent call its own attempts, with its own arguments and instance", async () => {
  const body = vi.fn(() => fail());
  const service = serviceWith(retry(3), body);
  for (const id of ["a", "b"]) track(service.run(id));
  await vi.runAllTimersAsync();
  expect(body.mock.calls.flat().sort().join("")).toBe("aaabbb");
  expect(new Set(body.mock.contexts)).toEqual(new Set([service]));
});

test("whenResult retries a result, and the last one is returned", async () => {
  const options = { delay: 1, whenResult: (result) => result < 9 };
  expect(await attemptsOf(options, (attempt) => attempt)).toMatchObject({
    times: [0, 1, 2],
    value: 3,
  });
  expect(await attemptsOf(options, (attempt) => (attempt === 1 ? fail() : 9))).toMatchObject({
    times: [0, 1],
    value: 9,
  });
});

test("a timer that fires a little early does not shorten the wait", async () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const body = vi.fn(() => fail());
  track(serviceWith(retry({ attempts: 2, delay: 10 }), body).run());
  await flush();
  now = 9.5;
  await advance(10);
  expect(body).toHaveBeenCalledTimes(1);
  await advance(1);
  expect(body).toHaveBeenCalledTimes(2);
});

test("whenError replaces the default", async () => {
  const whenError = (error, attempt) => error.status === 404 && attempt < 2;
  expect((await attemptsOf({ delay: 1, whenError }, () => fail(httpError(404)))).times).toEqual([
    0, 1,
  ]);
  expect((await attemptsOf({ delay: 1, whenError })).times).toEqual([0]);
});

test("onRetry and delay hear of each failure, and a failing onRetry changes nothing", async () => {
  const logged = muteConsole("error");
  const onRetry = vi.fn(() => fail()).mockRejectedValueOnce("async");
  const delay = vi.fn(({ attempt }) => attempt * 7);
  const outcome = await attemptsOf(
    { delay, onRetry, whenResult: (result) => result === 2 },
    (attempt) => (attempt === 1 ? fail("one") : attempt),
  );
  expect(outcome.value).toBe(3);
  expect(onRetry.mock.calls.flat()).toEqual([
    { attempt: 1, error: "one", delay: 7 },
    { attempt: 2, result: 2, delay: 14 },
  ]);
  expect(
    [...onRetry.mock.contexts, ...delay.mock.contexts].map((self) => self.constructor.name),
  ).toEqual(Array(4).fill("Service"));
  expect(logged).toHaveBeenCalledTimes(2);
});

test("a delay of Infinity gives up, and a wait that would pass maxElapsed is not begun", async () => {
  const onRetry = vi.fn();
  expect(await attemptsOf({ delay: () => Infinity, onRetry })).toMatchObject({
    times: [0],
    error: new Error("failed"),
  });
  expect(
    (await attemptsOf({ attempts: Infinity, delay: 40, maxElapsed: 119, onRetry })).times,
  ).toEqual([0, 40, 80]);
  expect(onRetry).toHaveBeenCalledTimes(2);
  expect((await attemptsOf({ attempts: 9, delay: 40, maxElapsed: 120 })).times).toEqual([
    0, 40, 80, 120,
  ]);
  const slow = () => new Promise((_, reject) => setTimeout(reject, 90));
  expect((await attemptsOf({ delay: 40, maxElapsed: 100 }, slow)).times).toEqual([0]);
});

test.each([NaN, -1, "5", undefined, 2 ** 31])(
  "the delay %s is an error that keeps the failure as its cause",
  async (bad) => {
    const { error } = await attemptsOf({ delay: () => bad }, () => fail("original"));
    expect([error.constructor, error.cause]).toEqual([TypeError, "original"]);
    expect(error.message).toContain('@retry on Service.run: "delay" must return milliseconds');
    expect(
      (await attemptsOf({ delay: () => bad, whenResult: () => true }, () => "result")).error.cause,
    ).toBe("result");
  },
);

describe("the call's signal", () => {
  test("ends a 60 s backoff at once", async () => {
    const controller = new AbortController();
    const outcome = track(
      asyncServiceWith(retry({ delay: 60_000 }), () => fail()).run({ signal: controller.signal }),
    );
    await advance(1);
    controller.abort("stop");
    await flush();
    expect([outcome.error, vi.getTimerCount(), listenersOn(controller.signal)]).toEqual([
      "stop",
      0,
      0,
    ]);
  });

  test("stops retries whatever whenError says, also when onRetry aborts it", async () => {
    const [first, second] = [new AbortController(), new AbortController()];
    const onRetry = vi.fn(() => second.abort("stop"));
    expect(
      await attemptsOf(
        { whenError: () => true, onRetry },
        () => (first.abort("stop"), fail()),
        first.signal,
      ),
    ).toMatchObject({ times: [0], error: "stop" });
    expect(onRetry).not.toHaveBeenCalled();
    expect(await attemptsOf({ onRetry }, undefined, second.signal)).toMatchObject({
      times: [0],
      error: "stop",
    });
  });

  test("has one listener for 100 waiting calls, and none after them", async () => {
    const { signal } = new AbortController();
    const service = asyncServiceWith(retry({ delay: 10 }), () => fail());
    for (let call = 0; call < 100; call++) track(service.run(signal));
    await advance(5);
    expect(listenersOn(signal)).toBe(1);
    await vi.runAllTimersAsync();
    expect(listenersOn(signal)).toBe(0);
  });
});

test("exponential and linear give their waits", () => {
  const waits = (backoff) => [1, 2, 3, 5000].map((attempt) => backoff({ attempt }));
  expect(waits(exponential({ jitter: false }))).toEqual([100, 200, 400, 30_000]);
  expect(waits(exponential({ base: 10, factor: 3, maxDelay: 50, jitter: false }))).toEqual([
    10, 30, 50, 50,
  ]);
  expect(waits(exponential({ base: 0, factor: 2 }))).toEqual([0, 0, 0, 0]);
  expect(waits(exponential({ factor: 1, jitter: false }))).toEqual([100, 100, 100, 100]);
  vi.spyOn(Math, "random").mockReturnValue(0.25);
  expect(waits(exponential())).toEqual([25, 50, 100, 7500]);
  expect(waits(linear(5))).toEqual([5, 10, 15, 25_000]);
});

describe("retryAfter", () => {
  const delayOf = (failed, options) =>
    retryAfter({ otherwise: 77, ...options })({ attempt: 1, ...failed });

  test.each([
    ["0", 0],
    ["2", 2000],
    [" 12.25 ", 12_250],
    ["30", 30_000],
    ["31", Infinity],
    ["Tue, 01 Jan 2030 00:00:07 GMT", 7000],
    ["Tuesday, 01-Jan-30 00:00:07 GMT", 7000],
    ["Tue Jan  1 00:00:07 2030", 7000],
    ["Mon, 01 Jan 2001 00:00:00 GMT", 0],
    ["", 77],
    ["-1", 77],
    ["1 Mon", 77],
    ["soon", 77],
    ["Monday", 77],
  ])("reads the header %j as %d, wherever it is", (header, expected) => {
    vi.stubEnv("TZ", "America/New_York");
    const places = [
      { result: new Response("", { headers: { "Retry-After": header } }) },
      { error: { headers: { other: "9", "RETRY-AFTER": header } } },
      { error: { response: { headers: new Map([["retry-after", header]]) } } },
    ];
    expect(places.map((place) => delayOf(place))).toEqual([expected, expected, expected]);
    vi.unstubAllEnvs();
  });

  test("obeys a RateLimitError, and otherwise falls back", () => {
    const error = new RateLimitError("", 250);
    expect([delayOf({ error }), delayOf({ error }, { maxDelay: 249 })]).toEqual([250, Infinity]);
    expect(delayOf({ error: { headers: {} } }, { otherwise: linear(5) })).toBe(5);
    vi.spyOn(Math, "random").mockReturnValue(0.5);
    expect(retryAfter()({ attempt: 2, error: null })).toBe(100);
  });
});

describe("retrySync", () => {
  test("tries again at once, as retry would", () => {
    const onRetry = vi.fn();
    const body = vi.fn(() => body.mock.calls.length).mockImplementationOnce(() => fail("one"));
    expect(
      serviceWith(
        retrySync({ attempts: 9, whenResult: (result) => result < 3, onRetry }),
        body,
      ).run(),
    ).toBe(3);
    expect(onRetry.mock.calls.flat()).toEqual([
      { attempt: 1, error: "one", delay: 0 },
      { attempt: 2, result: 2, delay: 0 },
    ]);
  });

  test.each([
    [retrySync, new Error(), [], 3],
    [retrySync(2), new Error(), [], 2],
    [retrySync, httpError(400), [], 1],
    [retrySync, new Error(), [AbortSignal.abort()], 1],
  ])("throws the last error (case %#)", (decorator, error, args, attempts) => {
    const body = vi.fn(() => fail(error));
    expect(() => serviceWith(decorator, body).run(...args)).toThrow(error);
    expect(body).toHaveBeenCalledTimes(attempts);
  });

  test("refuses a promise, naming retry", () => {
    expect(() => asyncServiceWith(retrySync, fail)).toThrow(
      "@retrySync on run: it cannot wait for a promise. Use @retry instead.",
    );
    for (const body of [async () => fail(), () => ({ then: fail })]) {
      expect(() => serviceWith(retrySync, body).run()).toThrow("Use @retry instead");
    }
  });
});

test("one call's end does not make another on the same signal deaf to it", async () => {
  const reported = muteConsole("error");
  const controller = new AbortController();
  const [, long] = [10, 1000].map((delay) =>
    track(asyncServiceWith(retry({ attempts: 2, delay }), () => fail()).run(controller.signal)),
  );
  await advance(20);
  controller.abort("stop");
  await flush();
  expect([long.error, reported.mock.calls.length]).toEqual(["stop", 0]);
});

test("an error that would get no other attempt is kept, though the signal has aborted", async () => {
  const controller = new AbortController();
  const refusal = httpError(400);
  const service = asyncServiceWith(retry, () => (controller.abort(), fail(refusal)));
  await expect(service.run(controller.signal)).rejects.toBe(refusal);
});
