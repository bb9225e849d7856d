import { emitError, eventHub } from "../core/decorator/emit.js";
import type { Member } from "../core/decorator/member.js";
import type { Expectation } from "../core/decorator/options.js";
import { culpritOf } from "../core/errors/mistake.js";
import { isOutage } from "../core/errors/outage.js";
import type { Signal } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { read } from "../core/util/values.js";
import type { FailedAttempt } from "./backoff.js";
import { causeChain } from "./cause-chain.js";

/** A failed attempt, and the wait that now follows it. */
export interface RetryEvent<Result = unknown> extends FailedAttempt<Result> {
  readonly delay: number;
}

/** The options of `@retrySync`, which `@retry` has too. */
export interface RetrySyncOptions<This = unknown, Result = unknown> {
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
  onRetry?: (this: This, event: RetryEvent<Result>) => void;
}

export const attemptOptions: Record<string, Expectation> = {
  attempts: "count",
  whenError: "function",
  whenResult: "function",
  onRetry: "function",
};

/** `@retry(5)` is short for `@retry({ attempts: 5 })`. */
export function normalizeOptions<Options>(given: number | Options): Options | { attempts: number } {
  return typeof given === "number" ? { attempts: given } : given;
}

/** The default answer to whether an error deserves another attempt. */
export function isRetryable(
  error: unknown,
  signal?: Signal,
  asksForRetry?: (error: unknown) => boolean,
): boolean {
  const chain = causeChain(error);
  if (culpritOf(chain.at(-1))) return false;
  const flagged = chain.find((link) => typeof read(link, "retryable") === "boolean");
  if (read(flagged, "retryable") === false) return false;
  // `retryable: true` overrides the error's causes, but not its own status.
  const decisive = flagged ?? chain.at(-1);
  return isOutage(decisive, signal) || asksForRetry?.(decisive) === true;
}

/** Ends a call as its last attempt ended. */
export function returnOrThrow(outcome: FailedAttempt): unknown {
  if ("error" in outcome) throw outcome.error;
  return outcome.result;
}

/** Tells `onRetry` and any listeners that another attempt follows after `delay`. */
export function announceRetry(
  member: Member,
  self: object,
  failed: FailedAttempt,
  delay: number,
  onRetry: RetrySyncOptions["onRetry"],
): void {
  // An event takes the attempt's error, if it has one, and never its result.
  eventHub().deliver?.(member, self, "retry", { ...failed, duration: delay });
  notify(() => onRetry?.call(self, { ...failed, delay }));
}

/** Call this with the last attempt of a call, however the call then ends. */
export function announceEnd(member: Member, self: object, last: FailedAttempt): void {
  if (last.attempt > 1 && "error" in last) emitError(member, self, "gave-up", last.error);
}
