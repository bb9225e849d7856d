import * as standard from "../index.js";
import type {
  ArgumentsOf,
  BatchOptions,
  ConcurrencyOptions,
  DebounceOptions,
  Lenient,
  LimiterOptions,
  MethodLike,
  NeedsArguments,
  RateLimitOptions,
  ThrottleOptions,
  WithSettings,
} from "../index.js";
import { adaptBareOrCalled, adaptCalledOnly } from "./factories.js";
import type {
  AnyMethodDecorator,
  AsyncMethodDecorator,
  LegacyDecorator,
  MethodDescriptor,
} from "./types.js";

/** The ways to write `@concurrency`. */
export interface LegacyConcurrencySignatures extends NeedsArguments<"@concurrency(4)"> {
  <This, Args extends unknown[], Target>(
    limit: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: WithSettings<
      ConcurrencyOptions<This, ArgumentsOf<Target, Args>>,
      "maxQueue",
      This,
      ArgumentsOf<Target, Args>
    >,
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
}

/** Lets only so many calls run at once, and queues the others. */
export const concurrency: LegacyConcurrencySignatures = /* @__PURE__ */ adaptCalledOnly(
  "concurrency",
  standard.concurrency,
);

/** The ways to write `@rateLimit`. */
export interface LegacyRateLimitSignatures extends NeedsArguments<"@rateLimit({ max, window })"> {
  <This, Args extends unknown[], Target>(
    options: WithSettings<
      LimiterOptions<This, ArgumentsOf<Target, Args>>,
      "maxWait",
      This,
      ArgumentsOf<Target, Args>,
      "limiter"
    >,
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
  <This, Args extends unknown[], Target>(
    options: WithSettings<
      RateLimitOptions<This, ArgumentsOf<Target, Args>>,
      "max" | "window" | "maxWait",
      This,
      ArgumentsOf<Target, Args>,
      "max" | "window"
    > & {
      maxWait: unknown;
    },
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
  <This, Args extends unknown[], Target>(
    options: WithSettings<
      RateLimitOptions<This, ArgumentsOf<Target, Args>>,
      "max" | "window" | "maxWait",
      This,
      ArgumentsOf<Target, Args>,
      "max" | "window"
    >,
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/** Lets only so many calls start in a window of time, and refuses the others or makes them wait. */
export const rateLimit: LegacyRateLimitSignatures = /* @__PURE__ */ adaptCalledOnly(
  "rateLimit",
  standard.rateLimit,
);

/** A decorator for methods that return nothing or a promise. */
export type MergingDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Target = unknown,
> = LegacyDecorator<
  This,
  MethodDescriptor<
    // In a union, `void` no longer accepts every return type.
    // eslint-disable-next-line @typescript-eslint/no-invalid-void-type
    Target & MethodLike<Args, void | PromiseLike<unknown>>,
    "decorate a method that returns void or a promise"
  >
>;

/** The ways to write `@debounce`. */
export interface LegacyDebounceSignatures extends NeedsArguments<"@debounce(300)"> {
  <This, Args extends unknown[], Target>(
    ms: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: WithSettings<
      DebounceOptions<This, ArgumentsOf<Target, Args>>,
      "maxWait",
      This,
      ArgumentsOf<Target, Args>
    >,
  ): MergingDecorator<This, Args, Target>;
}

/** Merges a burst of calls into one run, once they have paused. */
export const debounce: LegacyDebounceSignatures = /* @__PURE__ */ adaptCalledOnly(
  "debounce",
  standard.debounce,
);

/** The ways to write `@throttle`. */
export interface LegacyThrottleSignatures extends NeedsArguments<"@throttle(100)"> {
  <This, Args extends unknown[], Target>(
    ms: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: Lenient<ThrottleOptions<This, ArgumentsOf<Target, Args>>>,
  ): MergingDecorator<This, Args, Target>;
}

/** Runs a method at most once in each period, and merges the calls in between. */
export const throttle: LegacyThrottleSignatures = /* @__PURE__ */ adaptCalledOnly(
  "throttle",
  standard.throttle,
);

/** A decorator for methods that take an array of keys and promise one result for each. */
export type BatchDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Target = unknown,
> = LegacyDecorator<
  This,
  MethodDescriptor<
    Target & MethodLike<Args, unknown> & ((keys: never[]) => PromiseLike<readonly unknown[]>),
    "decorate a method of the form (keys: K[]) => Promise<V[]>"
  >
>;

/** The ways to write `@batch`. */
export interface LegacyBatchSignatures extends BatchDecorator {
  <This, Args extends unknown[], Target>(
    options?: WithSettings<
      BatchOptions<This, ArgumentsOf<Target, Args>>,
      "wait" | "maxSize",
      This,
      ArgumentsOf<Target, Args>
    >,
  ): BatchDecorator<This, Args, Target>;
}

/** Joins the keys of calls that come together into one run, and gives each caller its results. */
export const batch: LegacyBatchSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "batch",
  standard.batch,
);
