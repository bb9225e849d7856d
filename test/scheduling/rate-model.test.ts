// Checks @rateLimit, with settings that change at every call, against a list of every call let through.
import { rateLimit } from "bedeck";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { serviceWith } from "../support/helpers.js";

const maxes = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.constantFrom(Infinity, 1e300));
const windows = fc.integer({ min: 1, max: 60 });
const calls = (max, window) =>
  fc.array(fc.record({ pause: fc.nat(12), max, window }), { maxLength: 80, size: "max" });

/** For each call, the wait that it is told of, and the one that the model gives. 0 lets it through. */
function waitsOf(steps) {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const decorator = rateLimit({ max: ({ max }) => max, window: ({ window }) => window });
  const service = serviceWith(decorator, () => 0);
  const counted = [];
  return steps.map((step) => {
    now += step.pause;
    const model = Math.max(0, (counted.at(-step.max) ?? -Infinity) + step.window - now);
    try {
      service.run(step);
      if (step.max < Infinity) counted.push(now);
      return { actual: 0, model };
    } catch (error) {
      return { actual: error.retryAfter, model };
    }
  });
}

test.each([
  ["max", windows.chain((window) => calls(maxes, fc.constant(window)))],
  ["window", maxes.chain((max) => calls(fc.constant(max), windows))],
])("it is exact while %s changes", (_, traffic) => {
  fc.assert(
    fc.property(traffic, (steps) => {
      expect(waitsOf(steps).filter(({ actual, model }) => actual !== model)).toEqual([]);
    }),
  );
});

test("while both change, it may have forgotten a call, but refuses none wrongly", () => {
  fc.assert(
    fc.property(calls(maxes, windows), (steps) => {
      expect(waitsOf(steps).filter(({ actual, model }) => actual && actual !== model)).toEqual([]);
    }),
  );
});
