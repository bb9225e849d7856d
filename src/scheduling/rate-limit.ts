import { abortable, signalOf, throwIfAborted } from "../core/async/signal.js";
import { calledOnly } from "../core/decorator/factories.js";
import type { Member } from "../core/decorator/member.js";
import { wrapAsyncMethod, wrapMethod } from "../core/decorator/wrap-method.js";
import { partitionOf, type PartitionOptions } from "../core/state/partitions.js";
import {
  createStateRegistry,
  type GroupOptions,
  groupOptions,
} from "../core/state/state-registry.js";
import type {
  AnyMethodDecorator,
  ArgumentsOf,
  AsyncMethodDecorator,
  NeedsArguments,
} from "../core/types.js";
import { aFunction, checkOptions, isDuration, isWhole } from "../core/util/options.js";
import { isFunction, read } from "../core/util/values.js";
import { RateLimitError } from "./rate-limit-error.js";
import { SlidingWindow } from "./sliding-window.js";

/** The options of a `@rateLimit` that counts in this process. */
export interface RateLimitOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends GroupOptions<This, Args> {
  /** The most calls in any `window`. */
  max: number;
  /** In milliseconds. It slides: there is no moment at which the count starts afresh. */
  window: number;
}

/** The part of a rate-limiter-flexible limiter that `@rateLimit` uses. */
export interface Limiter {
  consume(key: string): PromiseLike<unknown>;
}

/** The options of a `@rateLimit` that counts elsewhere, for limits across processes. */
export interface LimiterOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends PartitionOptions<This, Args> {
  /** One budget, for every method that uses it. Its key is the partition id as a string, or `"*"`. */
  limiter: Limiter;
}

/** The ways to write `@rateLimit`. */
export interface RateLimitSignatures extends NeedsArguments<"@rateLimit({ max, window })"> {
  <This, Args extends unknown[], Target>(
    options: LimiterOptions<This, ArgumentsOf<Target, Args>>,
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
  <This, Args extends unknown[], Target>(
    options: RateLimitOptions<This, ArgumentsOf<Target, Args>>,
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/**
 * Refuses calls beyond a rate with a `RateLimitError`. All instances share the count.
 *
 * @example
 * class Mailer {@rateLimit({ max: 5, window: 60_000, partition: (address) => address })
 *   async sendCode(address: string) {}
 * }
 */
export const rateLimit: RateLimitSignatures = /* @__PURE__ */ calledOnly(
  "rateLimit",
  (options: RateLimitOptions & LimiterOptions) =>
    "limiter" in Object(options) ? withLimiter(options) : withWindow(options),
);

function withWindow(options: RateLimitOptions): AnyMethodDecorator {
  const registry = createStateRegistry<SlidingWindow>(true);
  return wrapMethod("rateLimit", (method, member) => {
    checkOptions(
      member,
      options,
      {
        ...groupOptions,
        max: ["a finite whole number from 1", (value) => isWhole(value) && isPositive(value)],
        window: ["a finite number of milliseconds above 0", isPositive],
      },
      ["max", "window"],
    );
    const { max, window } = options;
    const windows = registry(member, options, {
      create: () => new SlidingWindow(max, window),
      expiry: { every: window, isIdle: (state, now) => state.isIdle(now) },
    });

    return function (...args) {
      const wait = windows.forCall(this, args).take(performance.now());
      if (wait > 0) throw rateLimitError(member, this, wait);
      return method.apply(this, args);
    };
  });
}

function withLimiter(options: LimiterOptions): AsyncMethodDecorator {
  return wrapAsyncMethod("rateLimit", (method, member) => {
    checkOptions(
      member,
      options,
      {
        limiter: ["an object with consume", (value) => isFunction(read(value, "consume"))],
        partition: aFunction,
      },
      ["limiter"],
    );
    const { limiter, partition } = options;

    return async function (...args) {
      const signal = signalOf(args);
      throwIfAborted(signal);
      const key = String(partitionOf(partition, member, this, args) ?? "*");
      try {
        await abortable(Promise.resolve(limiter.consume(key)), signal);
      } catch (error) {
        // The limiter rejects with its counters at the limit, and with a real error if its store fails.
        const wait = read(error, "msBeforeNext");
        throw typeof wait === "number" ? rateLimitError(member, this, wait) : error;
      }
      return method.apply(this, args);
    };
  });
}

function rateLimitError(member: Member, self: object, wait: number): RateLimitError {
  return new RateLimitError(member.label(self), Math.max(0, Math.ceil(wait)));
}

function isPositive(value: unknown): boolean {
  return isDuration(value) && value > 0 && value < Infinity;
}
