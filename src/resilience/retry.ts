import { abortable, signalOf, throwIfAborted } from "../core/async/signal.js";
import { startTimer } from "../core/async/timer.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import type { Member } from "../core/decorator/member.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import type { AsyncMethod, AsyncMethodDecorator, Method, ResultOf, Signal } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { aDuration, checkOptions } from "../core/util/options.js";
import { describe } from "../core/util/values.js";
import {
  attemptOptions,
  normalizeOptions,
  type RetrySyncOptions,
  returnOrThrow,
  shouldRetry,
} from "./attempts.js";
import { aDelay, exponentialDelay, type FailedAttempt, isDelay } from "./backoff.js";

/** The options of `@retry`. */
export interface RetryOptions<This = unknown, Result = unknown> extends RetrySyncOptions<
  This,
  Result
> {
  /** Milliseconds before the next attempt; `Infinity` gives up. Default `exponential()`. */
  delay?: number | ((this: This, failed: FailedAttempt<Result>) => number);
  /** A wait that would end later than this after the start of the call is not begun. */
  maxElapsed?: number;
}

/** The ways to write `@retry`. */
export interface RetrySignatures extends AsyncMethodDecorator {
  <This, Result, Target>(
    options?: number | RetryOptions<This, ResultOf<Target, Result>>,
    context?: never,
  ): AsyncMethodDecorator<This, [], Result, Target>;
}

/**
 * Calls an async method again when it fails: 3 attempts in all by default, with growing waits. When
 * they run out, the last error is thrown or the last result returned. The call's signal ends a wait.
 *
 * @example
 * class Supplier {@retry({ attempts: 5, whenResult: (response) => response.status >= 500 })
 *   stock(sku: string): Promise<Response> {
 *     return fetch(`/stock/${sku}`);
 *   }
 * }
 */
export const retry: RetrySignatures = /* @__PURE__ */ bareOrCalled(
  (given: number | RetryOptions = {}) =>
    wrapAsyncMethod("retry", (method, member) =>
      withRetry(method, member, normalizeOptions(given)),
    ),
);

function withRetry(method: AsyncMethod, member: Member, options: RetryOptions): Method {
  checkOptions(member, options, { ...attemptOptions, delay: aDelay, maxElapsed: aDuration });
  const { delay: backoff = exponentialDelay, maxElapsed, whenResult, onRetry } = options;

  function delayAfter(outcome: FailedAttempt, self: object): number {
    const delay: unknown = typeof backoff === "number" ? backoff : backoff.call(self, outcome);
    if (isDelay(delay)) return delay;
    const problem = `"delay" must return milliseconds below 2^31, got ${describe(delay)}.`;
    const cause = "error" in outcome ? outcome.error : outcome.result;
    throw Object.assign(member.misuse(problem, self), { cause });
  }

  async function retryLoop(
    self: object,
    args: unknown[],
    outcome: FailedAttempt,
    deadline: number,
  ): Promise<unknown> {
    const signal = signalOf(args);
    while (shouldRetry(outcome, options, self, signal)) {
      throwIfAborted(signal);
      const delay = delayAfter(outcome, self);
      if (delay === Infinity || performance.now() + delay > deadline) break;
      const event = { ...outcome, delay };
      notify(() => onRetry?.call(self, event));
      await sleep(delay, signal);
      throwIfAborted(signal);

      const attempt = outcome.attempt + 1;
      outcome = await method.apply(self, args).then(
        (result) => ({ attempt, result }),
        (error: unknown) => ({ attempt, error }),
      );
    }
    return returnOrThrow(outcome);
  }

  // A first attempt that succeeds costs one `then`: no loop, no timer, no look at the clock.
  return function (...args) {
    throwIfAborted(signalOf(args));
    const deadline = maxElapsed === undefined ? Infinity : performance.now() + maxElapsed;
    return method
      .apply(this, args)
      .then(
        whenResult && ((result) => retryLoop(this, args, { attempt: 1, result }, deadline)),
        (error: unknown) => retryLoop(this, args, { attempt: 1, error }, deadline),
      );
  };
}

function sleep(delay: number, signal: Signal | undefined): Promise<void> {
  let cancel: (() => void) | undefined;
  const elapsed = new Promise<void>((resolve) => (cancel = startTimer(delay, resolve)));
  return abortable(elapsed, signal, cancel);
}
