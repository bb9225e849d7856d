import * as standard from "../index.js";
import type {
  AnswerCheck,
  ArgumentsOf,
  CircuitBreakerOptions,
  FallbackOptions,
  Lenient,
  MemberCheck,
  MethodLike,
  Misuse,
  NeedsArguments,
  ResultOf,
  RetryOptions,
  RetrySyncOptions,
  Returning,
  SubstituteFor,
  TimeoutOptions,
  WithSettings,
} from "../index.js";
import { adaptBareOrCalled, adaptCalledOnly } from "./factories.js";
import type {
  AnyMethodDecorator,
  AsyncMethodDecorator,
  CheckedDecorator,
  MethodDescriptor,
} from "./types.js";

/** The ways to write `@retry`. */
export interface LegacyRetrySignatures extends AsyncMethodDecorator {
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
  ): AsyncMethodDecorator<This, Args, Result, Target>;
}

/** Calls an async method again when it fails: 3 attempts in all by default, with a growing delay. */
export const retry: LegacyRetrySignatures = /* @__PURE__ */ adaptBareOrCalled(
  "retry",
  standard.retry,
);

/** Checks that a method does not return a promise. */
export interface SyncCheck extends MemberCheck {
  readonly context: this["member"] extends (...args: never) => infer Returned
    ? {
        sync: unknown;
        async: Misuse<"decorate a synchronous method, or use @retry">;
      }[Returned extends PromiseLike<unknown>
        ? unknown extends Returned
          ? "sync"
          : "async"
        : "sync"]
    : unknown;
}

/** A decorator for methods that do not return a promise. */
export type SyncMethodDecorator<
  This = unknown,
  Result = unknown,
  Target = unknown,
  Args extends unknown[] = [],
> = CheckedDecorator<
  This,
  MethodDescriptor<Target & MethodLike<Args, Result>, "decorate a method that fits the options">,
  SyncCheck
>;

/** The ways to write `@retrySync`. */
export interface LegacyRetrySyncSignatures extends SyncMethodDecorator {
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
  ): SyncMethodDecorator<This, Result, Target, Args>;
}

/** Calls a synchronous method again at once when it fails: 3 attempts in all by default. */
export const retrySync: LegacyRetrySyncSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "retrySync",
  standard.retrySync,
);

/** The ways to write `@timeout`. */
export interface LegacyTimeoutSignatures extends NeedsArguments<"@timeout(1000)"> {
  <This, Args extends unknown[], Target>(
    ms: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: Lenient<
      TimeoutOptions<This, ArgumentsOf<Target, Args>, ArgumentsOf<Target, unknown[]>>
    >,
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
}

/** Rejects a call with a `TimeoutError` if it has not settled in time. */
export const timeout: LegacyTimeoutSignatures = /* @__PURE__ */ adaptCalledOnly(
  "timeout",
  standard.timeout,
);

/** The ways to write `@circuitBreaker`. */
export interface LegacyCircuitBreakerSignatures extends AnyMethodDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?: WithSettings<
      CircuitBreakerOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
      "failures" | "resetAfter",
      This,
      ArgumentsOf<Target, Args>
    >,
  ): AnyMethodDecorator<This, Args, Returning<Result>, Target>;
}

/** Refuses calls with a `CircuitOpenError` for a while after the method has kept failing. */
export const circuitBreaker: LegacyCircuitBreakerSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "circuitBreaker",
  standard.circuitBreaker,
);

/** A decorator for methods whose callers can be given an `Answer`. */
export type FallbackDecorator<
  This,
  Args extends unknown[],
  Answer,
  Target = unknown,
> = CheckedDecorator<
  This,
  MethodDescriptor<Target & MethodLike<Args, unknown>, "decorate a method that fits the options">,
  AnswerCheck<Answer>
>;

/** The ways to write `@fallback`. */
export interface LegacyFallbackSignatures extends NeedsArguments<"@fallback(() => value)"> {
  <This, Args extends unknown[], Target, Answer>(
    answer: (
      this: This,
      error: unknown,
      ...args: ArgumentsOf<Target, Args>
    ) => unknown extends Target ? Answer : SubstituteFor<Target>,
    options?: Lenient<FallbackOptions<This>>,
  ): FallbackDecorator<This, Args, unknown extends Target ? Answer : never, Target>;
}

/** Gives another answer when the method fails with an outage. */
export const fallback: LegacyFallbackSignatures = /* @__PURE__ */ adaptCalledOnly(
  "fallback",
  standard.fallback,
);
