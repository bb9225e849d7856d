import { circuitBreaker, CircuitOpenError, circuitOf, failureRate } from "bedeck";
import fc from "fast-check";
import { beforeEach, expect, test, vi } from "vitest";
import { fail, heapUsed, heavyTest, httpError, serviceWith } from "../support/helpers.js";

beforeEach(() => vi.useFakeTimers());

function breakerWith(failures, options) {
  const service = serviceWith(circuitBreaker({ failures, ...options }), (status) =>
    status === 200 ? status : fail(httpError(status)),
  );
  const call = (...args) => {
    try {
      return service.run(...args);
    } catch (error) {
      return error instanceof CircuitOpenError ? "refused" : error.status;
    }
  };
  return { call, state: (id) => circuitOf(service, "run", id).state };
}

test("three failures in four open the circuit at the tenth call", () => {
  const { call } = breakerWith(failureRate(0.5));
  const outcomes = Array.from({ length: 1000 }, (_, index) => call(index % 4 ? 503 : 200));
  expect(outcomes.indexOf("refused")).toBe(10);
});

test("it opens just when a list of every call says so", () => {
  const step = fc.record({ wait: fc.nat(40), status: fc.constantFrom(200, 200, 404, 503, 503) });
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 10 }),
      fc.integer({ min: 1, max: 8 }),
      fc.array(step, { maxLength: 60, size: "max" }),
      (tenths, minCalls, steps) => {
        const { call, state } = breakerWith(failureRate(tenths / 10, { window: 100, minCalls }), {
          resetAfter: 0,
        });
        let judged = [];
        for (const { wait, status } of steps) {
          vi.advanceTimersByTime(wait);
          call(status);
          if (status === 404) continue;
          judged.push({ at: performance.now(), failed: status === 503 });
          const recent = judged.filter(({ at }) => performance.now() - at < 100);
          const failures = recent.filter(({ failed }) => failed).length;
          const opens =
            (recent.length >= minCalls && failures * 10 >= tenths * recent.length) ||
            judged.slice(-minCalls).filter(({ failed }) => failed).length === minCalls;
          expect(state() !== "closed").toBe(opens);
          if (opens) {
            // A good probe closes the circuit, with nothing on record.
            call(200);
            judged = [];
          }
        }
        expect(vi.getTimerCount()).toBe(0);
      },
    ),
  );
});

test("a partition keeps its successes between calls", () => {
  const { call, state } = breakerWith(failureRate(0.5, { minCalls: 4 }), {
    partition: (_, id) => id,
  });
  for (const status of [200, 200, 503, 503]) call(status, "a");
  expect([state("a"), state("b")]).toEqual(["open", "closed"]);
});

heavyTest(
  "memory grows neither with traffic nor with partitions that have gone quiet",
  async () => {
    const busy = breakerWith(failureRate(0.5));
    const many = breakerWith(failureRate(0.5), { partition: (_, id) => id });
    const before = await heapUsed();
    for (let index = 0; index < 100_000; index++) {
      if (index % 20 === 0) vi.advanceTimersByTime(1);
      busy.call(200);
      many.call(200, index);
    }
    expect(busy.call(200)).toBe(200);
    vi.advanceTimersByTime(20_000);
    many.call(200, "last");
    expect((await heapUsed()) - before).toBeLessThan(1_000_000);
    expect([busy.state(), many.state("last")]).toEqual(["closed", "closed"]);
  },
);

test.each([
  [[0], '"share" must be a number above 0, up to 1, got 0.'],
  [[50], '"share" must be a number above 0, up to 1, got 50.'],
  [[0.5, { window: 0 }], '"window" must be a finite number of milliseconds above 0, got 0.'],
  [[0.5, { minCalls: 0 }], '"minCalls" must be a whole number from 1, got 0.'],
])("failureRate(%j) is refused", (args, problem) => {
  expect(() => failureRate(...args)).toThrow(new TypeError(`failureRate: ${problem}`));
});
