import { fallback, retry, timeout, TimeoutError } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  httpError,
  listenersOn,
  manualBody,
  serviceWith,
  track,
} from "../support/helpers.js";

const passSignal = (signal, id) => [id, signal];

beforeEach(() => {
  vi.useFakeTimers();
});

test("rejects when time runs out, and a late failure goes unheard", async () => {
  const body = manualBody();
  const outcome = track(serviceWith(timeout(100), body).run("id"));
  await advance(99);
  expect(outcome.state).toBe("pending");
  await advance(1);
  expect(outcome.error).toBeInstanceOf(TimeoutError);
  expect(outcome.error).toMatchObject({
    member: "Service.run",
    timeout: 100,
    message: "Service.run did not finish within 100 ms.",
  });
  expect(body.calls[0].args).toEqual(["id"]);
  body.calls[0].reject(new Error("late"));
  await flush();
});

test("passSignal hands over a signal that aborts on timeout, and only then", async () => {
  const body = manualBody();
  const service = serviceWith(timeout(100, { passSignal }), body);
  const outcomes = [track(service.run("slow")), track(service.run("quick"))];
  body.calls[1].resolve("done");
  await advance(100);
  expect(body.calls.map(({ args }) => [args[0], args[1].reason])).toEqual([
    ["slow", outcomes[0].error],
    ["quick", undefined],
  ]);
  expect(outcomes[0].error).toBeInstanceOf(TimeoutError);
});

test.each([{ passSignal }, {}])(
  "the call's own abort ends the wait, and reaches the body",
  async (options) => {
    const body = manualBody();
    const controller = new AbortController();
    const outcome = track(serviceWith(timeout(100, options), body).run("id", controller.signal));
    controller.abort("stop");
    await flush();
    expect([
      outcome.error,
      body.calls[0].args[1].reason,
      vi.getTimerCount(),
      listenersOn(controller.signal),
    ]).toEqual(["stop", "stop", 0, 0]);
  },
);

test("passSignal stops a retry below it", async () => {
  const body = vi.fn(() => fail());
  class Service {
    @timeout(25, { passSignal }) @retry({ attempts: 9, delay: 10 }) async run() {
      body();
    }
  }
  const outcome = track(new Service().run());
  await advance(25);
  expect([outcome.error.name, body.mock.calls.length, vi.getTimerCount()]).toEqual([
    "TimeoutError",
    3,
    0,
  ]);
});

test("a passSignal that returns no array is refused", async () => {
  await expect(
    serviceWith(timeout(1, { passSignal: (signal) => signal }), fail).run(),
  ).rejects.toThrow('"passSignal" must return an array, got an object.');
  expect(vi.getTimerCount()).toBe(0);
});

describe("fallback", () => {
  test("answers with the error, the arguments and the instance, sync or async", async () => {
    const decorator = fallback(function (error, id) {
      return [this.constructor.name, error.message, id];
    });
    expect(serviceWith(decorator, () => fail()).run(1)).toEqual(["Service", "failed", 1]);
    expect(await asyncServiceWith(decorator, () => fail()).run(1)).toEqual([
      "Service",
      "failed",
      1,
    ]);
    expect(serviceWith(decorator, () => "own").run()).toBe("own");
  });

  test("answers with a promise where the method has been returning them", async () => {
    const service = serviceWith(
      fallback(() => "instead"),
      (fails) => (fails ? fail() : Promise.resolve("own")),
    );
    await service.run(false);
    await expect(service.run(true)).resolves.toBe("instead");
  });

  test("whenError replaces the default, and the answer's own failure comes out", () => {
    const decorator = fallback(() => null, { whenError: (error) => error.status === 404 });
    expect(serviceWith(decorator, () => fail(httpError(404))).run()).toBeNull();
    expect(() => serviceWith(decorator, () => fail(httpError(500))).run()).toThrow("HTTP 500");
    expect(() =>
      serviceWith(
        fallback(() => fail(new Error("worse"))),
        () => fail(),
      ).run(),
    ).toThrow("worse");
  });
});
