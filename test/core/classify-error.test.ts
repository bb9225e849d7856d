import {
  circuitBreaker,
  CircuitOpenError,
  circuitOf,
  fallback,
  InjectionError,
  memoize,
  PermissionDeniedError,
  QueueFullError,
  RateLimitError,
  retry,
  TimeoutError,
  ValidationError,
} from "bedeck";
import { expect, test, vi } from "vitest";
import { advance, asyncServiceWith, fail, httpError, track } from "../support/helpers.js";

const abortError = (cause) =>
  Object.assign(new Error("aborted", { cause }), { name: "AbortError" });
const domTimeout = new DOMException("late", "TimeoutError");
const ALL = ["retried", "counted", "hidden", "stale"];

/** What each decorator makes of a body that throws `error`, after aborting its signal if asked. */
async function treatmentOf(error, abortWith) {
  vi.useFakeTimers();
  const attempt = async (decorator, prepare) => {
    const controller = new AbortController();
    const body = vi.fn(async () => {
      if (abortWith) controller.abort(abortWith);
      fail(error);
    });
    const service = asyncServiceWith(decorator, body);
    await prepare?.(service, body);
    const outcome = track(service.run(controller.signal));
    await advance(10);
    return { service, body, outcome };
  };
  const fill = async (service, body) => {
    body.mockResolvedValueOnce("old");
    await service.run();
    await advance(2);
  };
  const seen = {
    retried: (await attempt(retry({ delay: 1 }))).body.mock.calls.length > 1,
    counted:
      circuitOf((await attempt(circuitBreaker({ failures: 1 }))).service, "run").state === "open",
    hidden: (await attempt(fallback(() => "other"))).outcome.value === "other",
    stale: (await attempt(memoize({ ttl: 1, staleIfError: 100 }), fill)).outcome.value === "old",
  };
  return ALL.filter((name) => seen[name]);
}

test.each([
  ["a plain error", new Error(), ALL],
  ["a thrown null", null, ALL],
  ["a status that is no number", httpError("404"), ALL],
  ...[399, 408, 429, 500, 503].map((status) => [`status ${status}`, httpError(status), ALL]),
  ...[400, 404, 499].map((status) => [`status ${status}`, httpError(status), []]),
  ["statusCode 404", { statusCode: 404 }, []],
  ["response.status 422", { response: { status: 422 } }, []],
  ["an AbortError", new DOMException("", "AbortError"), []],
  ["an AbortError around a timeout", abortError(domTimeout), ALL],
  ["a TimeoutError", new TimeoutError("", 1), ALL],
  ["a denial", new PermissionDeniedError("", "forbidden", "a"), []],
  ["invalid input", new ValidationError("", []), []],
  ["an invalid result", new ValidationError("", [], 500), ["counted", "hidden", "stale"]],
  ["an InjectionError", new InjectionError([], ""), ["counted", "hidden", "stale"]],
  ["a CircuitOpenError", new CircuitOpenError(""), ["counted", "hidden", "stale"]],
  ["a QueueFullError", new QueueFullError(""), ["retried", "hidden", "stale"]],
  ["a RateLimitError", new RateLimitError("", 1), ["retried", "hidden", "stale"]],
])("%s", async (_, error, expected) => {
  expect(await treatmentOf(error)).toEqual(expected);
});

test("the call's own abort reason is no outage, whatever it is", async () => {
  const reason = new Error("the user left");
  expect(await treatmentOf(reason, reason)).toEqual([]);
});

test("a timeout is an outage also as an abort's reason, though nothing is retried after it", async () => {
  expect(await treatmentOf(domTimeout, domTimeout)).toEqual(["counted", "hidden", "stale"]);
  expect(await treatmentOf(abortError(), domTimeout)).toEqual(["counted", "hidden", "stale"]);
});

test("an outage stays one when the caller has also aborted", async () => {
  expect(await treatmentOf(httpError(503), "stop")).toEqual(
    expect.arrayContaining(["counted", "hidden"]),
  );
});

const shaped = (properties, cause) => Object.assign(new Error("failed", { cause }), properties);

test.each([
  [
    "a 404 that looks like gRPC's",
    shaped({ status: 404, code: 404, details: "", metadata: {} }),
    [],
  ],
  ["a 304 on the error", httpError(304), []],
  ["a 302 only on its response", shaped({ response: { status: 302, statusCode: 302 } }), ALL],
  ["a 404 as the cause", shaped({}, httpError(404)), ["hidden", "stale"]],
  ["a 404 two causes down", shaped({}, shaped({}, httpError(404))), ["hidden", "stale"]],
  ["a 503 with a 404 as its cause", shaped({ status: 503 }, httpError(404)), ALL],
  [
    "a retryable error caused by a 404",
    shaped({ retryable: true }, httpError(404)),
    ["retried", "hidden", "stale"],
  ],
  ["a retryable 404", shaped({ retryable: true, status: 404 }), []],
  ["an abort as the cause", shaped({}, abortError()), ALL],
  [
    "an open circuit as the cause",
    shaped({}, new CircuitOpenError("")),
    ["counted", "hidden", "stale"],
  ],
  ["a full queue as the cause", shaped({}, new QueueFullError("")), ["retried", "hidden", "stale"]],
  ["a cycle of causes", ((error) => Object.assign(error, { cause: error }))(shaped({})), ALL],
])("%s", async (_, error, expected) => {
  expect(await treatmentOf(error)).toEqual(expected);
});

test.each([
  ["any error, after a cancel", shaped({}), "cancel", []],
  ["a 429, after a cancel", httpError(429), "cancel", []],
  ["a 503, after a cancel", httpError(503), "cancel", ["counted", "hidden"]],
  ["any error, after a deadline", shaped({}), domTimeout, ["counted", "hidden", "stale"]],
])("%s", async (_, error, reason, expected) => {
  expect(await treatmentOf(error, reason)).toEqual(expected);
});
