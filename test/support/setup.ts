import fc from "fast-check";
import { afterEach, chai, vi } from "vitest";
import { fail, runs, thrownBy } from "./helpers.js";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261221), ...runs(200) });

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

// Vitest's `toThrow("text")` also passes when what was thrown is `undefined`, `null` or `0`.
for (const name of ["toThrow", "toThrowError"]) {
  chai.Assertion.overwriteMethod(
    name,
    (original) =>
      function (expected) {
        const [subject, promise, isNegated] = ["object", "promise", "negate"].map((flag) =>
          chai.util.flag(this, flag),
        );
        if (isNegated || !(typeof expected === "string" || expected instanceof RegExp)) {
          return original.call(this, expected);
        }
        const isSettled = promise === "rejects" && typeof subject !== "function";
        const thrown = isSettled ? subject : thrownBy(subject);
        if (!thrown) throw new Error(`Expected an error with ${expected}, got ${thrown}.`);
        if (!isSettled) chai.util.flag(this, "object", () => fail(thrown));
        return original.call(this, expected);
      },
  );
}
