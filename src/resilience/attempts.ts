import { isRetryable } from "../core/async/classify-error.js";
import type { Signal } from "../core/types.js";
import { aCount, aFunction, type Expectation } from "../core/util/options.js";
import type { FailedAttempt } from "./backoff.js";

/** A failed attempt, and the wait that now follows it. */
export interface RetryEvent<Result = unknown> extends FailedAttempt<Result> {
  readonly delay: number;
}

/** The options of `@retrySync`, which `@retry` has too. */
export interface RetrySyncOptions<This = unknown, Result = unknown> {
  /** How many attempts to make in all, the first included. Default `3`. */
  attempts?: number;
  /**
   * Whether to try again after an error. It replaces the default, which leaves alone aborts, 4xx
   * statuses other than 408 and 429, and errors with `retryable: false`.
   */
  whenError?: (this: This, error: unknown, attempt: number) => boolean;
  /** Whether to try again after a result. By default every result is accepted. */
  whenResult?: (this: This, result: Result) => boolean;
  /** Hears of each retry, before its wait. */
  onRetry?: (this: This, event: RetryEvent<Result>) => void;
}

export const attemptOptions: Record<string, Expectation> = {
  attempts: aCount,
  whenError: aFunction,
  whenResult: aFunction,
  onRetry: aFunction,
};

/** `@retry(5)` is short for `@retry({ attempts: 5 })`. */
export function normalizeOptions<Options>(given: number | Options): Options | { attempts: number } {
  return typeof given === "number" ? { attempts: given } : given;
}

/** Whether an outcome calls for another attempt, and there is one left. */
export function shouldRetry(
  outcome: FailedAttempt,
  { attempts = 3, whenError, whenResult }: RetrySyncOptions,
  self: unknown,
  signal: Signal | undefined,
): boolean {
  if (outcome.attempt >= attempts) return false;
  if (!("error" in outcome)) return whenResult?.call(self, outcome.result) ?? false;
  return whenError
    ? whenError.call(self, outcome.error, outcome.attempt)
    : isRetryable(outcome.error, signal);
}

/** Ends a call as its last attempt ended. */
export function returnOrThrow(outcome: FailedAttempt): unknown {
  if ("error" in outcome) throw outcome.error;
  return outcome.result;
}
