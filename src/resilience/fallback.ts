import { observableWarning } from "../core/async/observable.js";
import { settleCall } from "../core/async/settle.js";
import { signalOf } from "../core/async/signal.js";
import { syncAnswer } from "../core/async/sync-answer.js";
import { emitError } from "../core/decorator/emit.js";
import { requiredArguments } from "../core/decorator/factories.js";
import type { CheckedDecorator, MemberCheck } from "../core/decorator/member-check.js";
import { refuseGenerator } from "../core/decorator/member.js";
import { checkOption, checkOptions } from "../core/decorator/options.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import { culpritOf } from "../core/errors/mistake.js";
import { isOutage } from "../core/errors/outage.js";
import { notesOf } from "../core/stack/notes.js";
import type {
  AnyFunction,
  ArgumentsOf,
  ContextOf,
  Fits,
  Lenient,
  MethodLike,
  NeedsArguments,
} from "../core/types.js";
import { identity } from "../core/util/values.js";
import { warnOnce } from "../core/util/warn-once.js";
import { FallbackTracker } from "./fallback-tracker.js";

/** The options of `@fallback`. */
export interface FallbackOptions<This = unknown> {
  /** Whether to answer in place of an error. `byDefault` is `false` for aborts and most 4xx statuses. */
  whenError?: (this: This, error: unknown, byDefault: boolean) => boolean;
}

/** What may stand in for the result of `Target`: for an async method, a value or a promise of one. */
export type SubstituteFor<Target> = Target extends
  ((...args: never) => infer Returned) | AnyFunction
  ? Returned | (Returned extends PromiseLike<infer Result> ? Result | PromiseLike<Result> : never)
  : unknown;

/** Checks that a method's callers can be given an `Answer`. */
export interface AnswerCheck<Answer> extends MemberCheck {
  readonly context: [Answer] extends [never]
    ? unknown
    : this["member"] extends ((...args: never) => infer Returned) | AnyFunction
      ? Fits<
          Returned extends PromiseLike<unknown> ? Awaited<Answer> : Answer,
          Returned,
          "the fallback's answer must fit the method's result"
        >
      : unknown;
}

/** A decorator for methods whose callers can be given an `Answer`. */
export type FallbackDecorator<
  This,
  Args extends unknown[],
  Answer,
  Target = unknown,
> = CheckedDecorator<
  Target & MethodLike<Args, unknown>,
  ContextOf<"method", This>,
  AnswerCheck<Answer>
>;

/** The ways to write `@fallback`. */
export interface FallbackSignatures extends NeedsArguments<"@fallback(() => value)"> {
  <This, Args extends unknown[], Target, Answer>(
    answer: (
      this: This,
      error: unknown,
      ...args: ArgumentsOf<Target, Args>
    ) => unknown extends Target ? Answer : SubstituteFor<Target>,
    options?: Lenient<FallbackOptions<This>>,
  ): FallbackDecorator<This, Args, unknown extends Target ? Answer : never, Target>;
}

/**
 * Answers in place of a failure, for a sync or an async method.
 *
 * @example
 * `@fallback(() => []) async friendsOf(ids: string[]): Promise<User[]> { return db.users(ids); }`
 */
export const fallback = /* @__PURE__ */ requiredArguments(
  "fallback",
  (answer: (this: object, ...args: unknown[]) => unknown, options: FallbackOptions = {}) =>
    wrapMethod(
      "fallback",
      (method, member) => {
        checkOption(member, "answer", answer, "function");
        checkOptions(member, options, { whenError: "function" });
        refuseGenerator(method, member);
        const { whenError } = options;
        const warnOfObservable = observableWarning(member);
        const warn = warnOnce(member);

        const tracker = new FallbackTracker();
        const notes = notesOf(member.context);
        const revealLower = notes.revealFallback ?? identity;
        notes.revealFallback = (stack) => tracker.reveal(revealLower(stack));

        // Callers who have been getting promises must get one even when the method throws at once.
        let returnsPromises = false;

        return function (...args) {
          const load = tracker.current;
          const outcome = settleCall(
            method,
            this,
            args,
            (result) => {
              warnOfObservable(result, this);
              return result;
            },
            (error) => {
              const byDefault = isOutage(error, signalOf(args));
              const applies = whenError ? whenError.call(this, error, byDefault) : byDefault;
              if (!syncAnswer(applies, byDefault, "whenError", member, this)) throw error;
              emitError(member, this, "fallback", error);
              // The answer would hide a mistake for good.
              const culprit = culpritOf(error);
              if (culprit) warn(culprit, error, this);
              return settleCall(answer, this, [error, ...args], (value) => {
                tracker.record(load, error, value);
                return value;
              });
            },
          );
          returnsPromises ||= outcome instanceof Promise;
          return returnsPromises ? Promise.resolve(outcome) : outcome;
        };
      },
      { shortCircuits: true },
    ),
) as FallbackSignatures;
