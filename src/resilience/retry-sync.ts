import { observableWarning } from "../core/async/observable.js";
import { signalOf } from "../core/async/signal.js";
import { syncAnswer } from "../core/async/sync-answer.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import type { HasCheck, MemberCheck } from "../core/decorator/member-check.js";
import { refuseGenerator } from "../core/decorator/member.js";
import { checkOptions } from "../core/decorator/options.js";
import { setting } from "../core/decorator/setting.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import type {
  ArgumentsOf,
  ContextOf,
  MethodLike,
  Misuse,
  ResultOf,
  UnlessLegacy,
  WithSettings,
} from "../core/types.js";
import { ignore, isThenable } from "../core/util/values.js";
import {
  announceEnd,
  announceRetry,
  attemptOptions,
  createJudge,
  normalizeOptions,
  returnOrThrow,
} from "./attempts.js";
import type { FailedAttempt } from "./backoff.js";
import type { RetrySyncOptions } from "./retry-options.js";
import { endedStreams } from "./spent-arguments.js";

/** Checks that a method returns no promise, where `compose` has erased the signature that does. */
export interface SyncCheck extends MemberCheck {
  readonly context: this["member"] extends (...args: never) => infer Returned
    ? unknown extends Returned
      ? unknown
      : [Extract<Returned, PromiseLike<unknown>>] extends [never]
        ? unknown
        : Misuse<"decorate a synchronous method, or use @retry">
    : unknown;
}

/** A decorator for methods that do not return a promise. */
export type SyncMethodDecorator<
  This = unknown,
  Result = unknown,
  Target = unknown,
  Args extends unknown[] = [],
> = HasCheck<SyncCheck> &
  (<Returned, Descriptor>(
    this: UnlessLegacy<Descriptor>,
    method: MethodLike<[], Returned>,
    context: ContextOf<"method", This> & {
      access: { get(self: never): Target & MethodLike<Args, Result> };
    } & {
        sync: unknown;
        async: Misuse<"decorate a synchronous method, or use @retry">;
      }[Returned extends PromiseLike<unknown>
        ? unknown extends Returned
          ? "sync"
          : "async"
        : "sync"],
    _?: Descriptor,
  ) => void);

const PROBLEM = "it cannot wait for a promise. Use @retry instead.";

/** The ways to write `@retrySync`. */
export interface RetrySyncSignatures extends SyncMethodDecorator {
  <This, Result, Target, Args extends unknown[] = []>(
    options?:
      | number
      | WithSettings<
          RetrySyncOptions<
            This,
            ResultOf<Target, Result>,
            { readonly args: ArgumentsOf<Target, Args> }
          >,
          "attempts",
          This,
          ArgumentsOf<Target, Args>
        >,
    context?: never,
  ): SyncMethodDecorator<This, Result, Target, Args>;
}

/**
 * Calls a synchronous method again at once when it fails: 3 attempts in all by default.
 *
 * @example
 * `@retrySync({ attempts: 10, whenResult: (n) => n < 0.5 }) draw() { return Math.random(); }`
 */
export const retrySync: RetrySyncSignatures = /* @__PURE__ */ bareOrCalled(
  (given: number | RetrySyncOptions = {}) =>
    wrapMethod("retrySync", (method, member) => {
      const options: RetrySyncOptions = normalizeOptions(given);
      checkOptions(member, options, attemptOptions);
      refuseGenerator(method, member);
      if (member.async) throw member.misuse(PROBLEM);

      const { attempts = 3, onRetry } = options;
      const attemptsOf = setting(member, "attempts", attempts, "count");
      const warnOfObservable = observableWarning(member);
      const judge = createJudge(options, (answer, { self }, byDefault, option) =>
        syncAnswer(answer, byDefault, option, member, self),
      );

      return function (...args) {
        const [signal, ended] = [signalOf(args), endedStreams(args)];
        const call = { self: this, args, signal, attempts: attemptsOf(this, args), ended };
        for (let attempt = 1; ; attempt++) {
          let outcome: FailedAttempt;
          try {
            outcome = { attempt, result: method.apply(this, args) };
          } catch (error) {
            outcome = { attempt, error };
          }
          if (isThenable(outcome.result)) {
            if (outcome.result instanceof Promise) outcome.result.catch(ignore);
            throw member.misuse(PROBLEM, this);
          }
          warnOfObservable(outcome.result, this);
          if (signal?.aborted || !judge(outcome, call)) {
            announceEnd(member, this, outcome);
            return returnOrThrow(outcome);
          }
          announceRetry(member, call, outcome, 0, onRetry);
        }
      };
    }),
);
