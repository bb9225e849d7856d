import {
  aDuration,
  aFiniteDuration,
  checkOption,
  checkOptions,
  type Expectation,
  functionSubject,
  isTimerDuration,
} from "../core/decorator/options.js";
import type { Lenient } from "../core/types.js";
import { isFunction } from "../core/util/values.js";

/** An attempt that has just failed, with its error or with the result that was turned down. */
export interface FailedAttempt<Result = unknown> {
  /** Counted from 1. */
  readonly attempt: number;
  readonly error?: unknown;
  readonly result?: Result;
}

/** Says how many milliseconds to wait before the next attempt. `Infinity` gives up. */
export type Backoff = (failed: FailedAttempt) => number;

/** Under this key a `Backoff` may have a test for errors that ask to be retried, whatever their status. */
export const ASKS_FOR_RETRY = /* @__PURE__ */ Symbol.for("bedeck.asksForRetry");

/** The options of `exponential`. */
export interface ExponentialOptions {
  /** The first wait. Default `100`. */
  base?: number;
  /** What each wait is multiplied by to give the next. Default `2`. */
  factor?: number;
  /** The longest wait. Default `30_000`. */
  maxDelay?: number;
  /** Whether to wait a random part of the time, so that clients spread out. Default `true`. */
  jitter?: boolean;
}

/**
 * Waits that grow by a factor. This is what `@retry` does by default.
 *
 * @example
 * const patient = retry({ attempts: 8, delay: exponential({ base: 500, maxDelay: 10_000 }) });
 */
export function exponential(options: Lenient<ExponentialOptions> = {}): Backoff {
  checkOptions(functionSubject("exponential"), options, {
    base: aFiniteDuration,
    factor: ["a number from 1", (value) => typeof value === "number" && value >= 1],
    maxDelay: aDuration,
    jitter: "boolean",
  });
  const { base, factor, maxDelay, jitter } = options;
  return (failed) => exponentialDelay(failed, base, factor, maxDelay, jitter);
}

export function exponentialDelay(
  { attempt }: FailedAttempt,
  base = 100,
  factor = 2,
  maxDelay = 30_000,
  jitter = true,
): number {
  // The power reaches `Infinity` in the end, and zero times that would be `NaN`.
  const ceiling = base === 0 ? 0 : Math.min(base * factor ** (attempt - 1), maxDelay);
  return jitter ? ceiling * Math.random() : ceiling;
}

/**
 * Waits of one step, then two, then three.
 *
 * @example
 * const steady = retry({ delay: linear(250) });
 */
export function linear(step: number): Backoff {
  checkOption(functionSubject("linear"), "step", step, aFiniteDuration);
  return ({ attempt }) => step * attempt;
}

/** The milliseconds, or the function that gives them. */
export const aDelay: Expectation = [
  "a number of milliseconds below 2^31, or a function",
  (value) => isFunction(value) || isDelay(value),
];

export function isDelay(value: unknown): value is number {
  return value === Infinity || isTimerDuration(value);
}
