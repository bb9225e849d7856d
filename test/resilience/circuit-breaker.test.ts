import { circuitBreaker, CircuitOpenError, circuitOf } from "bedeck";
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  httpError,
  manualBody,
  muteConsole,
  serviceWith,
  thrownBy,
  track,
} from "../support/helpers.js";

const perform = (action) => action();
const breakDown = (service, times = 1) =>
  Array.from({ length: times }, () => thrownBy(() => service.run(() => fail())));

beforeEach(() => {
  vi.useFakeTimers();
});

test("opens after 5 failures in a row, and probes after 30 s", () => {
  const service = serviceWith(circuitBreaker, perform);
  const circuit = circuitOf(service, "run");
  breakDown(service, 4);
  service.run(() => "fine");
  breakDown(service, 4);
  expect(circuit.state).toBe("closed");
  const [last, refusal] = breakDown(service, 2);
  expect([last.message, refusal instanceof CircuitOpenError, refusal.member]).toEqual([
    "failed",
    true,
    "Service.run",
  ]);
  vi.advanceTimersByTime(29_999);
  expect(circuit.state).toBe("open");
  vi.advanceTimersByTime(1);
  expect([circuit.state, service.run(() => "fine"), circuit.state]).toEqual([
    "half-open",
    "fine",
    "closed",
  ]);
});

test("one value on two methods makes two circuits", () => {
  const breaker = circuitBreaker({ failures: 1 });
  const [failing, other] = [serviceWith(breaker, perform), serviceWith(breaker, perform)];
  breakDown(failing);
  expect([failing, other].map((each) => circuitOf(each, "run").state)).toEqual(["open", "closed"]);
});

test("of three calls that arrive half-open, one runs, and the others are rejections", async () => {
  const body = manualBody();
  const service = serviceWith(circuitBreaker({ failures: 1, resetAfter: 10 }), body);
  track(service.run());
  body.calls[0].reject(new Error("down"));
  await advance(0);
  await advance(10);
  const outcomes = [1, 2, 3].map(() => track(service.run()));
  await flush();
  expect(outcomes.map(({ error }) => error?.code)).toEqual([
    undefined,
    "CIRCUIT_OPEN",
    "CIRCUIT_OPEN",
  ]);
  expect(body.calls).toHaveLength(2);
});

test("whenResult and whenError say what a failure is", () => {
  const byResult = serviceWith(
    circuitBreaker({ failures: 1, whenResult: (status) => status >= 500 }),
    perform,
  );
  expect([
    byResult.run(() => 200),
    byResult.run(() => 503),
    circuitOf(byResult, "run").state,
  ]).toEqual([200, 503, "open"]);
  const byError = serviceWith(
    circuitBreaker({ failures: 1, whenError: (error) => error.status === 404 }),
    perform,
  );
  breakDown(byError);
  expect(circuitOf(byError, "run").state).toBe("closed");
  thrownBy(() => byError.run(() => fail(httpError(404))));
  expect(circuitOf(byError, "run").state).toBe("open");
});

test("a probe whose judge throws makes way for the next", () => {
  const service = serviceWith(
    circuitBreaker({
      failures: 1,
      resetAfter: 10,
      whenResult: perform,
      whenError: (error) => error.message === "failed" || fail("odd"),
    }),
    perform,
  );
  breakDown(service);
  vi.advanceTimersByTime(10);
  expect(thrownBy(() => service.run(() => () => fail("odd")))).toBe("odd");
  expect(thrownBy(() => service.run(() => fail("other")))).toBe("odd");
  service.run(() => () => false);
  expect(circuitOf(service, "run").state).toBe("closed");
});

test("onStateChange hears of each change, and cannot break a call", () => {
  const logged = muteConsole("error");
  const onStateChange = vi.fn(() => fail("observer"));
  const service = serviceWith(
    circuitBreaker({ failures: 1, resetAfter: 0, onStateChange, partition: () => "eu" }),
    perform,
  );
  expect(breakDown(service, 2).map(({ message }) => message)).toEqual(["failed", "failed"]);
  circuitOf(service, "run", "eu").reset();
  circuitOf(service, "run", "eu").reset();
  expect(onStateChange.mock.calls.map(([state]) => state)).toEqual([
    "open",
    "half-open",
    "open",
    "closed",
  ]);
  expect(onStateChange).toHaveBeenLastCalledWith("closed", {
    previous: "open",
    member: "Service.run",
    partition: "eu",
  });
  expect([new Set(onStateChange.mock.contexts), logged.mock.calls.length]).toEqual([
    new Set([service]),
    4,
  ]);
});

test("circuitOf needs a breaker, and an id just when it has partitions", () => {
  const partitioned = serviceWith(circuitBreaker({ failures: 1, partition: () => 0 }), perform);
  breakDown(partitioned);
  expect([0, 1].map((id) => circuitOf(partitioned, "run", id).state)).toEqual(["open", "closed"]);
  expect(() => circuitOf(partitioned, "run")).toThrow("has partitions. Pass an id");
  expect(() => circuitOf(serviceWith(circuitBreaker, perform), "run", 1)).toThrow(
    "has no partitions",
  );
  expect(() => circuitOf(partitioned, "toString")).toThrow("has no @circuitBreaker");
});

test("follows a simple model under any interleaving", async () => {
  const step = fc.tuple(
    fc.constantFrom("call", "call", "call", "succeed", "fail", "fail", "blame", "wait", "reset"),
    fc.nat(10),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 3 }),
      fc.boolean(),
      fc.array(step, { maxLength: 80, size: "max" }),
      async (failures, partitioned, script) => {
        const body = manualBody();
        const id = partitioned ? "id" : undefined;
        const service = asyncServiceWith(
          circuitBreaker({ failures, resetAfter: 10, partition: id && (() => id) }),
          body,
        );
        const circuit = circuitOf(service, "run", id);
        // Each change of state makes a new phase, and a call speaks only to the phase that it began in.
        let phase = { state: "closed", failures: 0 };
        const enter = (state) => (phase = { state, failures: 0, until: performance.now() + 10 });
        const running = [];

        for (const [action, n] of script) {
          if (action === "call") {
            const admitted = phase.state === "closed" || performance.now() >= phase.until;
            if (admitted && phase.state !== "closed") enter("half-open");
            const outcome = track(service.run());
            await flush();
            expect(outcome.error?.code).toBe(admitted ? undefined : "CIRCUIT_OPEN");
            if (admitted) running.push({ phase, outcome, call: body.calls.at(-1) });
          } else if (action === "wait") {
            vi.advanceTimersByTime(n);
          } else if (action === "reset") {
            circuit.reset();
            enter("closed");
          } else if (running.length > 0) {
            const [{ phase: begun, call, outcome }] = running.splice(n % running.length, 1);
            if (action === "succeed") call.resolve();
            else call.reject(httpError(action === "fail" ? 500 : 404));
            await flush();
            expect(outcome.state).toBe(action === "succeed" ? "resolved" : "rejected");
            if (begun === phase && action === "blame") phase.until = 0;
            else if (begun === phase && phase.state === "half-open")
              enter(action === "fail" ? "open" : "closed");
            else if (
              begun === phase &&
              (phase.failures = action === "fail" ? phase.failures + 1 : 0) >= failures
            )
              enter("open");
          }
          const isDue = phase.state === "open" && performance.now() >= phase.until;
          expect([circuit.state, vi.getTimerCount()]).toEqual([
            isDue ? "half-open" : phase.state,
            0,
          ]);
        }
      },
    ),
  );
});
