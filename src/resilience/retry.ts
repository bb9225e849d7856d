import { abortable, signalOf, throwIfAborted } from "../core/async/signal.js";
import { sleep } from "../core/async/timer.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import type { Member } from "../core/decorator/member.js";
import { aDuration, checkOptions } from "../core/decorator/options.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import { afterRun } from "../core/stack/refusals.js";
import type {
  AsyncMethod,
  ContextOf,
  Lenient,
  Method,
  MethodLike,
  Misuse,
  ResultOf,
  Returning,
  Signal,
  StandardDecorator,
} from "../core/types.js";
import { describe, isThenable, read } from "../core/util/values.js";
import {
  announceEnd,
  announceRetry,
  attemptOptions,
  isRetryable,
  normalizeOptions,
  type RetrySyncOptions,
  returnOrThrow,
} from "./attempts.js";
import {
  aDelay,
  ASKS_FOR_RETRY,
  exponentialDelay,
  type FailedAttempt,
  isDelay,
} from "./backoff.js";
import { endedStreams, hasSpentStream } from "./spent-arguments.js";

/** The options of `@retry`. */
export interface RetryOptions<This = unknown, Result = unknown> extends Omit<
  RetrySyncOptions<This, Result>,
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

/** An `AsyncMethodDecorator` whose message on a synchronous method names `@retrySync`. */
export type RetryDecorator<This = unknown, Result = unknown, Target = unknown> = StandardDecorator<
  | Misuse<"decorate a method that returns a promise: declare it async, if it is no getter">
  | Misuse<"or use @retrySync">
  | (Target & MethodLike<[], Promise<Result> | PromiseLike<Result>>),
  ContextOf<"method", This>
>;

/** The ways to write `@retry`. */
export interface RetrySignatures extends RetryDecorator {
  <This, Result, Target>(
    options?: number | Lenient<RetryOptions<This, ResultOf<Target, Result>>>,
    context?: never,
  ): RetryDecorator<This, Result, Target>;
}

/**
 * Calls an async method again when it fails: 3 attempts in all by default, with growing waits. When
 * they run out, the last error is thrown or the last result returned. The call's signal ends a wait.
 *
 * @example
 * `@retry({ attempts: 5, whenResult: (r) => r.status >= 500 }) get(url: string) { return fetch(url); }`
 */
export const retry: RetrySignatures = /* @__PURE__ */ bareOrCalled(
  (given: number | RetryOptions = {}) =>
    wrapAsyncMethod("retry", (method, member) =>
      withRetry(method, member, normalizeOptions(given)),
    ),
);

function withRetry(method: AsyncMethod, member: Member, options: RetryOptions): Method {
  checkOptions(member, options, { ...attemptOptions, delay: aDelay, maxElapsed: aDuration });
  const { attempts = 3, delay: backoff = exponentialDelay, maxElapsed } = options;
  const { whenError, whenResult, onRetry } = options;
  const asksForRetry = read(backoff, ASKS_FOR_RETRY) as ((error: unknown) => boolean) | undefined;

  async function shouldRetry(
    outcome: FailedAttempt,
    self: object,
    args: unknown[],
    ended: unknown[] | undefined,
  ): Promise<boolean | undefined> {
    const { attempt, error, result } = outcome;
    if (attempt >= attempts) return false;
    const signal = signalOf(args);
    if (!("error" in outcome)) {
      const answer = await unlessAborted(whenResult?.call(self, result), signal);
      return answer && !hasSpentStream(args, ended);
    }
    // If the call would have been retried but for its abort, it rejects with the signal's reason.
    if (!whenError && isRetryable(error)) throwIfAborted(signal);
    const byDefault = isRetryable(error, signal, asksForRetry) && !hasSpentStream(args, ended);
    if (!whenError) return byDefault;
    return unlessAborted(whenError.call(self, error, attempt, byDefault), signal);
  }

  function delayAfter(outcome: FailedAttempt, self: object): number {
    const delay: unknown = typeof backoff === "number" ? backoff : backoff.call(self, outcome);
    if (isDelay(delay)) return delay;
    const problem = `"delay" must return milliseconds below 2^31, got ${describe(delay)}.`;
    const cause = "error" in outcome ? outcome.error : outcome.result;
    throw Object.assign(member.misuse(problem, self), { cause });
  }

  // A first attempt that succeeds costs one `then`: no loop, no timer, no look at the clock.
  return function (...args) {
    const signal = signalOf(args);
    throwIfAborted(signal);
    const deadline = maxElapsed === undefined ? Infinity : performance.now() + maxElapsed;
    const ended = endedStreams(args);

    const retryLoop = async (outcome: FailedAttempt): Promise<unknown> => {
      try {
        while (await shouldRetry(outcome, this, args, ended)) {
          throwIfAborted(signal);
          const delay = delayAfter(outcome, this);
          if (delay === Infinity || performance.now() + delay > deadline) break;
          announceRetry(member, this, outcome, delay, onRetry);
          await sleep(delay, signal);
          throwIfAborted(signal);

          const attempt = outcome.attempt + 1;
          outcome = await method.apply(this, args).then(
            (result) => ({ attempt, result }),
            (error: unknown) => ({ attempt, error: afterRun(error) }),
          );
        }
        return returnOrThrow(outcome);
      } finally {
        announceEnd(member, this, outcome);
      }
    };

    const onResult = whenResult && ((result: unknown) => retryLoop({ attempt: 1, result }));
    const onError = (error: unknown): unknown => retryLoop({ attempt: 1, error });
    return method.apply(this, args).then(onResult, onError);
  };
}

function unlessAborted<Answer>(
  answer: Answer | PromiseLike<Answer>,
  signal: Signal | undefined,
): Answer | Promise<Answer> {
  return isThenable(answer) ? abortable(answer, signal) : answer;
}
