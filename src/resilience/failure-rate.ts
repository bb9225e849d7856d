import {
  aPositiveDuration,
  checkOption,
  checkOptions,
  functionSubject,
  isDuration,
} from "../core/decorator/options.js";
import type { Lenient } from "../core/types.js";
import { defineHidden } from "../core/util/values.js";

/** The options of `failureRate`. */
export interface FailureRateOptions {
  /** How many milliseconds back calls are counted. Default `10_000`. */
  window?: number;
  /** The fewest calls from which a rate is judged. So many failures in a row also open. Default `10`. */
  minCalls?: number;
}

/** A rule for when a circuit opens, made by `failureRate`. */
export interface FailureRate {
  readonly share: number;
  readonly window: number;
  readonly minCalls: number;
}

/** The recent calls of one circuit. */
export interface CallWindow {
  /** Counts a call, and tells whether the circuit must now open. */
  record(failed: boolean): boolean;
  isEmpty(): boolean;
}

/** Under this key a `FailureRate` makes its windows, so that a breaker without one ships none of this. */
export const CREATE_WINDOW = /* @__PURE__ */ Symbol.for("bedeck.createWindow");

/** Calls are counted in this many slices of the window, so memory does not grow with traffic. */
const BUCKETS = 100;

/**
 * Opens a circuit when at least `share` of its recent calls failed, in a row or not.
 *
 * @example
 * const breaker = circuitBreaker({ failures: failureRate(0.5, { window: 30_000 }) });
 */
export function failureRate(share: number, options: Lenient<FailureRateOptions> = {}): FailureRate {
  const subject = functionSubject("failureRate");
  checkOption(subject, "share", share, [
    "a number above 0, up to 1",
    (value) => isDuration(value) && value > 0 && value <= 1,
  ]);
  checkOptions(subject, options, {
    window: aPositiveDuration,
    minCalls: "count",
  });
  const { window = 10_000, minCalls = 10 } = options;
  const rate = { share, window, minCalls };
  return Object.freeze(defineHidden(rate, CREATE_WINDOW, () => createWindow(rate)));
}

function createWindow({ share, window, minCalls }: FailureRate): CallWindow {
  const buckets: { start: number; calls: number; failures: number }[] = [];
  let calls = 0;
  let failures = 0;

  function expire(now: number): void {
    for (let oldest = buckets[0]; oldest && now - oldest.start >= window; oldest = buckets[0]) {
      buckets.shift();
      calls -= oldest.calls;
      failures -= oldest.failures;
    }
  }

  return {
    record(failed) {
      const now = performance.now();
      expire(now);
      let newest = buckets.at(-1);
      if (!newest || now - newest.start >= window / BUCKETS) {
        newest = { start: now, calls: 0, failures: 0 };
        buckets.push(newest);
      }
      newest.calls++;
      calls++;
      newest.failures += Number(failed);
      failures += Number(failed);
      return calls >= minCalls && failures / calls >= share;
    },
    isEmpty() {
      expire(performance.now());
      return calls === 0;
    },
  };
}
