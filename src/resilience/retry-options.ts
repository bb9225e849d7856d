import type { Returning } from "../core/types.js";
import type { FailedAttempt } from "./backoff.js";

/** A failed attempt, and the wait that now follows it. */
export interface RetryEvent<Result = unknown> extends FailedAttempt<Result> {
  readonly delay: number;
  /** The call's arguments, which `onRetry` always gets. They are not enumerable. */
  readonly args?: unknown[];
}

/** The options of `@retrySync`, which `@retry` has too. `More` is added to the event of `onRetry`. */
export interface RetrySyncOptions<This = unknown, Result = unknown, More = unknown> {
  /** How many attempts to make in all, the first included. Default `3`. */
  attempts?: number;
  /**
   * Whether to try again after an error. `byDefault` is `false` for aborts, most 4xx statuses,
   * errors with `retryable: false`, and calls that have used up a stream.
   */
  whenError?: (this: This, error: unknown, attempt: number, byDefault: boolean) => boolean;
  /** Whether to try again after a result. By default every result is accepted. */
  whenResult?: (this: This, result: Result) => boolean;
  /** Called for each retry, before its wait. */
  onRetry?: (this: This, event: More & RetryEvent<Result>) => void;
}

/** The options of `@retry`. */
export interface RetryOptions<This = unknown, Result = unknown, More = unknown> extends Omit<
  RetrySyncOptions<This, Result, More>,
  "whenError" | "whenResult"
> {
  /**
   * Whether to try again after an error. `byDefault` is `false` for aborts, most 4xx statuses,
   * errors with `retryable: false`, and calls that have used up a stream. A promise is awaited.
   */
  whenError?: (
    this: This,
    error: unknown,
    attempt: number,
    byDefault: boolean,
  ) => Returning<boolean>;
  /** Whether to try again after a result. By default every result is accepted. A promise is awaited. */
  whenResult?: (this: This, result: Result) => Returning<boolean>;
  /** Milliseconds before the next attempt; `Infinity` gives up. Default `exponential()`. */
  delay?: number | ((this: This, failed: FailedAttempt<Result>) => number);
  /** A wait that would end later than this after the start of the call is not begun. */
  maxElapsed?: number;
}
