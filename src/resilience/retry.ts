import { abortable, signalOf, throwIfAborted } from "../core/async/signal.js";
import { sleep } from "../core/async/timer.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import type { Member } from "../core/decorator/member.js";
import { aDuration, checkOptions } from "../core/decorator/options.js";
import { aSetting, setting } from "../core/decorator/setting.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import type {
  ArgumentsOf,
  AsyncMethod,
  ContextOf,
  Method,
  MethodLike,
  Misuse,
  ResultOf,
  StandardDecorator,
  WithSettings,
} from "../core/types.js";
import { describe, isThenable } from "../core/util/values.js";
import {
  announceEnd,
  announceRetry,
  attemptOptions,
  createJudge,
  isRetryable,
  normalizeOptions,
  type RetriedCall,
  returnOrThrow,
} from "./attempts.js";
import { aDelay, exponentialDelay, type FailedAttempt, isDelay } from "./backoff.js";
import type { RetryOptions } from "./retry-options.js";
import { endedStreams } from "./spent-arguments.js";

/** An `AsyncMethodDecorator` whose message on a synchronous method names `@retrySync`. */
export type RetryDecorator<
  This = unknown,
  Result = unknown,
  Target = unknown,
  Args extends unknown[] = [],
> = StandardDecorator<
  | Misuse<"decorate a method that returns a promise: declare it async, if it is no getter">
  | Misuse<"or use @retrySync">
  | (Target & MethodLike<Args, Promise<Result> | PromiseLike<Result>>),
  ContextOf<"method", This>
>;

/** The ways to write `@retry`. */
export interface RetrySignatures extends RetryDecorator {
  <This, Result, Target, Args extends unknown[] = []>(
    options?:
      | number
      | WithSettings<
          RetryOptions<
            This,
            ResultOf<Target, Result>,
            { readonly args: ArgumentsOf<Target, Args> }
          >,
          "attempts" | "maxElapsed",
          This,
          ArgumentsOf<Target, Args>
        >,
    context?: never,
  ): RetryDecorator<This, Result, Target, Args>;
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
  checkOptions(member, options, { ...attemptOptions, delay: aDelay, maxElapsed: aSetting });
  const { attempts = 3, delay: backoff = exponentialDelay, maxElapsed = Infinity } = options;
  const { whenError, whenResult, onRetry } = options;
  const attemptsOf = setting(member, "attempts", attempts, "count");
  const maxElapsedOf = setting(member, "maxElapsed", maxElapsed, aDuration);
  const judge = createJudge(options, (answer, { signal }) =>
    isThenable(answer) ? abortable(answer, signal) : answer,
  );

  function wantsRetry(outcome: FailedAttempt, call: RetriedCall): unknown {
    // If the call would have been retried but for its abort, it rejects with the signal's reason.
    const goesByDefault = !whenError && "error" in outcome && outcome.attempt < call.attempts;
    if (goesByDefault && isRetryable(outcome.error)) throwIfAborted(call.signal);
    return judge(outcome, call);
  }

  function delayAfter(outcome: FailedAttempt, self: object): number {
    const delay: unknown = typeof backoff === "number" ? backoff : backoff.call(self, outcome);
    if (isDelay(delay)) return delay;
    const problem = `"delay" must return milliseconds below 2^31, got ${describe(delay)}.`;
    const cause = "error" in outcome ? outcome.error : outcome.result;
    throw Object.assign(member.misuse(problem, self), { cause });
  }

  async function goOn(
    outcome: FailedAttempt,
    call: RetriedCall,
    deadline: number,
  ): Promise<unknown> {
    const { self, args, signal } = call;
    let wasRuledOut = false;
    try {
      while (await wantsRetry(outcome, call)) {
        throwIfAborted(signal);
        const delay = delayAfter(outcome, self);
        wasRuledOut = delay === Infinity || performance.now() + delay > deadline;
        if (wasRuledOut) break;
        announceRetry(member, call, outcome, delay, onRetry);
        await sleep(delay, signal);
        throwIfAborted(signal);

        const attempt = outcome.attempt + 1;
        outcome = await method.apply(self, args).then(
          (result) => ({ attempt, result }),
          (error: unknown) => ({ attempt, error }),
        );
      }
      return returnOrThrow(outcome);
    } finally {
      announceEnd(member, self, outcome, wasRuledOut);
    }
  }

  // A first attempt that succeeds costs one `then`: no loop, no timer, no look at the clock.
  return function (...args) {
    const signal = signalOf(args);
    throwIfAborted(signal);
    const attempts = attemptsOf(this, args);
    const allowed = maxElapsedOf(this, args);
    const deadline = allowed === Infinity ? Infinity : performance.now() + allowed;
    const call = { self: this, args, signal, attempts, ended: endedStreams(args) };

    const onResult =
      whenResult && ((result: unknown) => goOn({ attempt: 1, result }, call, deadline));
    const onError = (error: unknown): unknown => goOn({ attempt: 1, error }, call, deadline);
    return method.apply(this, args).then(onResult, onError);
  };
}
