import { circuitBreaker, circuitOf, fallback, retry, retryAfter, retrySync } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  deferred,
  fail,
  httpError,
  listenersOn,
  muteConsole,
  serviceWith,
  track,
} from "../support/helpers.js";

beforeEach(() => vi.useFakeTimers());

/** How often a body that always throws `error` runs for one call. */
async function attemptsOf(decorator, error) {
  const body = vi.fn(() => fail(error));
  const outcome = track(asyncServiceWith(decorator, body).run());
  await advance(60_000);
  expect(outcome.error).toBe(error);
  return body.mock.calls.length;
}

test.each([
  [503, true],
  [404, false],
])("every whenError hears what the default makes of a %i", async (status, byDefault) => {
  const error = httpError(status);
  const whenError = vi.fn(() => false);
  for (const decorator of [
    retry({ whenError }),
    circuitBreaker({ whenError }),
    fallback(fail, { whenError }),
  ]) {
    await attemptsOf(decorator, error);
  }
  expect(() => serviceWith(retrySync({ whenError }), () => fail(error)).run()).toThrow(error);
  expect(whenError.mock.calls).toEqual([
    [error, 1, byDefault],
    [error, byDefault],
    [error, byDefault],
    [error, 1, byDefault],
  ]);
});

describe("@retry awaits a predicate's promise", () => {
  test("so that an async no means one attempt", async () => {
    expect(await attemptsOf(retry({ whenError: async () => false }), httpError(503))).toBe(1);
    const body = vi.fn(() => "kept");
    expect(await asyncServiceWith(retry({ whenResult: async () => false }), body).run()).toBe(
      "kept",
    );
    expect(body).toHaveBeenCalledOnce();
  });

  test("so that a token can be refreshed between attempts", async () => {
    let token = "old";
    const whenError = async () => {
      await new Promise((resolve) => setTimeout(resolve, 50));
      token = "new";
      return true;
    };
    const body = vi.fn(() => (token === "new" ? "in" : fail(httpError(401))));
    const outcome = track(asyncServiceWith(retry({ whenError, delay: 0 }), body).run());
    await advance(60);
    expect([outcome.value, body.mock.calls.length]).toEqual(["in", 2]);
  });

  test("and fails with its rejection", async () => {
    const service = asyncServiceWith(retry({ whenError: () => Promise.reject("no token") }), () =>
      fail(),
    );
    await expect(service.run()).rejects.toBe("no token");
  });

  test("until the call's signal aborts", async () => {
    const controller = new AbortController();
    const service = asyncServiceWith(retry({ whenError: () => deferred().promise }), () => fail());
    const outcome = track(service.run(controller.signal));
    await advance(1);
    controller.abort("gone");
    await advance(0);
    expect([outcome.error, listenersOn(controller.signal)]).toEqual(["gone", 0]);
  });
});

describe("elsewhere a promise is reported, and the default applies", () => {
  const [yes, no] = [async () => true, () => Promise.reject(new Error("handled"))];

  test.each([
    [
      "fallback",
      () =>
        serviceWith(
          fallback(() => "answer", { whenError: no }),
          () => fail(),
        ).run(),
      "answer",
    ],
    [
      "retrySync",
      () => serviceWith(retrySync({ whenResult: yes }), vi.fn().mockReturnValueOnce(1)).run(),
      1,
    ],
    [
      "retrySync",
      () =>
        serviceWith(
          retrySync({ whenError: no }),
          vi.fn(() => 2).mockImplementationOnce(fail),
        ).run(),
      2,
    ],
  ])("under @%s", (name, call, expected) => {
    const report = muteConsole("error");
    expect(call()).toBe(expected);
    expect(report.mock.calls[0][0].message).toMatch(
      new RegExp(`^@${name} on Service.run: "when\\w+" returned a promise`),
    );
  });

  test("under @circuitBreaker", async () => {
    const report = muteConsole("error");
    const breaker = circuitBreaker({ failures: 1, whenError: yes, whenResult: yes });
    const service = asyncServiceWith(breaker, (status) => status && fail(httpError(status)));
    await service.run();
    await expect(service.run(404)).rejects.toThrow("404");
    expect([circuitOf(service, "run").state, report.mock.calls.length]).toEqual(["closed", 2]);
  });
});

describe("under retryAfter()", () => {
  const asking = (status, headers) => Object.assign(httpError(status), { headers });

  test("a 403 that names a wait is retried after it", async () => {
    const body = vi
      .fn(() => "in")
      .mockImplementationOnce(() => fail(asking(403, { "retry-after": "1" })));
    const outcome = track(asyncServiceWith(retry({ delay: retryAfter() }), body).run());
    await advance(999);
    expect(outcome.state).toBe("pending");
    await advance(1);
    expect(outcome.value).toBe("in");
  });

  test.each([
    ["a 403 that names none", asking(403, {})],
    ["a redirect that names one", asking(302, { "retry-after": "1" })],
    [
      "an error that is not retryable",
      Object.assign(asking(403, { "retry-after": "1" }), { retryable: false }),
    ],
  ])("%s is not", async (_, error) => {
    expect(await attemptsOf(retry({ delay: retryAfter() }), error)).toBe(1);
  });

  test("and only there", async () => {
    expect(await attemptsOf(retry(), asking(403, { "retry-after": "1" }))).toBe(1);
  });

  test.each([
    [asking(429, { "retry-after-ms": "250", "retry-after": "1" }), 250],
    [asking(429, new Headers({ "retry-after-ms": "soon", "retry-after": "1" })), 1000],
    [{ $response: { headers: { "Retry-After": "2" } } }, 2000],
    [new Error("wrapped", { cause: asking(429, { "retry-after": "3" }) }), 3000],
  ])("the wait is read from %o", (error, delay) => {
    expect(retryAfter()({ attempt: 1, error })).toBe(delay);
  });
});
