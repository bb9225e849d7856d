import { emit } from "../core/decorator/emit.js";
import type { Member } from "../core/decorator/member.js";
import type { Expectation } from "../core/decorator/options.js";
import { aSetting } from "../core/decorator/setting.js";
import { culpritOf } from "../core/errors/mistake.js";
import { isOutage } from "../core/errors/outage.js";
import type { Signal } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { defineHidden, isThenable, read } from "../core/util/values.js";
import { ASKS_FOR_RETRY, type FailedAttempt } from "./backoff.js";
import { causeChain } from "./cause-chain.js";
import type { RetryOptions } from "./retry-options.js";
import { hasSpentStream } from "./spent-arguments.js";

// What `@retry` and `@retrySync` have in common: all but the waiting.

/** One call, over all its attempts. */
export interface RetriedCall {
  readonly self: object;
  readonly args: unknown[];
  readonly signal: Signal | undefined;
  readonly attempts: number;
  /** The streams among its arguments that had ended before it began. */
  readonly ended: unknown[] | undefined;
}

export const attemptOptions: Record<string, Expectation> = {
  attempts: aSetting,
  whenError: "function",
  whenResult: "function",
  onRetry: "function",
};

/** `@retry(5)` is short for `@retry({ attempts: 5 })`. */
export function normalizeOptions<Options>(given: number | Options): Options | { attempts: number } {
  return typeof given === "number" ? { attempts: given } : given;
}

/**
 * Makes the judge of whether an attempt deserves another. `resolve` is called with each answer of
 * `whenError` or `whenResult`, and the verdict is a promise if it returns one.
 */
export function createJudge(
  { whenError, whenResult, delay }: RetryOptions,
  resolve: (answer: unknown, call: RetriedCall, byDefault: boolean, option: string) => unknown,
): (outcome: FailedAttempt, call: RetriedCall) => unknown {
  const asksForRetry = read(delay, ASKS_FOR_RETRY) as ((error: unknown) => boolean) | undefined;

  return (outcome, call) => {
    const { attempt, error, result } = outcome;
    const { self, args, signal, ended } = call;
    if (attempt >= call.attempts) return false;
    if (!("error" in outcome)) {
      const answer = resolve(whenResult?.call(self, result), call, false, "whenResult");
      const judge = (isWanted: unknown): unknown => isWanted && !hasSpentStream(args, ended);
      return isThenable(answer) ? answer.then(judge) : judge(answer);
    }
    const byDefault = isRetryable(error, signal, asksForRetry) && !hasSpentStream(args, ended);
    if (!whenError) return byDefault;
    return resolve(whenError.call(self, error, attempt, byDefault), call, byDefault, "whenError");
  };
}

/** The default answer to whether an error deserves another attempt. */
export function isRetryable(
  error: unknown,
  signal?: Signal,
  asksForRetry?: (error: unknown) => boolean,
): boolean {
  const chain = causeChain(error);
  const flagged = chain.find((link) => typeof read(link, "retryable") === "boolean");
  if (read(flagged, "retryable") === false || culpritOf(chain.at(-1))) return false;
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
  { self, args }: RetriedCall,
  failed: FailedAttempt,
  delay: number,
  onRetry: RetryOptions["onRetry"],
): void {
  // An event takes the attempt's error, if it has one, and never its result.
  emit(member, self, "retry", { ...failed, duration: delay });
  // The arguments are hidden, so that a printed event shows no secret.
  notify(() => onRetry?.call(self, defineHidden({ ...failed, delay }, "args", args)));
}

/** Call this with the last attempt of a call. `wasRuledOut` says that another was wanted. */
export function announceEnd(
  member: Member,
  self: object,
  last: FailedAttempt,
  wasRuledOut = false,
): void {
  if (wasRuledOut || (last.attempt > 1 && "error" in last)) emit(member, self, "gave-up", last);
}
