import { signalOf, throwIfAborted } from "../core/async/signal.js";
import { requiredArguments } from "../core/decorator/factories.js";
import { createGate } from "../core/decorator/gate.js";
import type { Member } from "../core/decorator/member.js";
import {
  aDuration,
  aPositiveDuration,
  checkOptions,
  type Expectation,
  isWhole,
} from "../core/decorator/options.js";
import { askAgain, aSetting, setting } from "../core/decorator/setting.js";
import { wrapAsyncMethod, wrapMethod } from "../core/decorator/wrap-method.js";
import { partitionOf, type PartitionOptions } from "../core/state/partitions.js";
import {
  createStateRegistry,
  type GroupOptions,
  groupOptions,
  type StateRegistry,
  sweepInterval,
} from "../core/state/state-registry.js";
import type {
  AnyMethodDecorator,
  ArgumentsOf,
  AsyncMethodDecorator,
  NeedsArguments,
  WithSettings,
} from "../core/types.js";
import { isFunction, read } from "../core/util/values.js";
import { consume, type Limiter } from "./limiter.js";
import { RateLimitError } from "./rate-limit-error.js";
import { RateQueue } from "./rate-queue.js";
import { SlidingWindow } from "./sliding-window.js";
import { timeWait } from "./time-wait.js";

const aFiniteCount: Expectation = [
  "a finite whole number from 1",
  (value) => isWhole(value) && value > 0 && value < Infinity,
];

/** The options of a `@rateLimit` that counts in this process. */
export interface RateLimitOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends GroupOptions<This, Args> {
  /** The most calls in any `window`. */
  max: number;
  /** In milliseconds. It slides: there is no moment at which the count starts afresh. */
  window: number;
  /**
   * Makes a call over the limit wait its turn, first in, first out. One that would wait more than
   * this many milliseconds is refused at once. It may be `Infinity`. For async methods only.
   */
  maxWait?: number | undefined;
}

/** The options of a `@rateLimit` that counts elsewhere, for limits across processes. */
export interface LimiterOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends PartitionOptions<This, Args> {
  /** One budget, for every method that uses it. Its key is the partition id as a string, or `"*"`. */
  limiter: Limiter;
  /**
   * Makes a refused call wait as long as the limiter says and ask again, in no order, for up to
   * this many milliseconds. It may be `Infinity`. Default `0`.
   */
  maxWait?: number | undefined;
}

/** The ways to write `@rateLimit`. */
export interface RateLimitSignatures extends NeedsArguments<"@rateLimit({ max, window })"> {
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

/**
 * Refuses calls beyond a rate with a `RateLimitError`, or with `maxWait` makes them wait their
 * turn. All instances share the count.
 *
 * @example
 * `@rateLimit({ max: 5, window: 60_000, partition: (to) => to }) async sendCode(to: string) {}`
 */
export const rateLimit = /* @__PURE__ */ requiredArguments(
  "rateLimit",
  (options: RateLimitOptions & LimiterOptions) => {
    if ("limiter" in Object(options)) return withLimiter(options);
    return read(options, "maxWait") === undefined ? withWindow(options) : withQueue(options);
  },
) as RateLimitSignatures;

function withWindow(options: RateLimitOptions): AnyMethodDecorator {
  const registry = createStateRegistry<SlidingWindow>(true);
  return wrapMethod("rateLimit", (method, member) => {
    const windowFor = ratedStates(member, options, registry, () => new SlidingWindow());
    const admit = createAdmission(member);

    return function (...args) {
      const wait = windowFor(this, args).take(performance.now());
      admit(this, wait > 0 ? wait : undefined);
      return method.apply(this, args);
    };
  });
}

function withQueue(options: RateLimitOptions): AsyncMethodDecorator {
  const registry = createStateRegistry<RateQueue>(true);
  return wrapAsyncMethod("rateLimit", (method, member) => {
    const create = (): RateQueue => new RateQueue(new SlidingWindow());
    const queueFor = ratedStates(member, options, registry, create);
    const maxWaitOf = setting(member, "maxWait", options.maxWait, aDuration);
    const admit = createAdmission(member);

    return function (...args) {
      const signal = signalOf(args);
      throwIfAborted(signal);
      const maxWait = maxWaitOf(this, args);
      const queue = queueFor(this, args);
      const wait = queue.expectedWait(performance.now());
      admit(this, wait > maxWait ? wait : undefined);
      return queue.run(
        () => method.apply(this, args),
        signal,
        () => timeWait(member, this),
        () => askAgain(() => queueFor(this, args, queue)),
      );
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
        partition: "function",
        maxWait: aSetting,
      },
      ["limiter"],
    );
    const { limiter, partition, maxWait = 0 } = options;
    const maxWaitOf = setting(member, "maxWait", maxWait, aDuration);
    const admit = createAdmission(member);

    return async function (...args) {
      const signal = signalOf(args);
      throwIfAborted(signal);
      const key = String(partitionOf(partition, member, this, args) ?? "*");
      const wait = await consume(limiter, key, maxWaitOf(this, args), signal, () =>
        timeWait(member, this),
      );
      throwIfAborted(signal);
      admit(this, wait);
      return method.apply(this, args);
    };
  });
}

/** Checks the options, and gives a way to find a call's state and set it to that call's rate. */
function ratedStates<State extends SlidingWindow | RateQueue>(
  member: Member,
  options: RateLimitOptions,
  registry: StateRegistry<State>,
  create: () => State,
): (self: object, args: unknown[], known?: State) => State {
  checkOptions(member, options, {
    ...groupOptions,
    max: aSetting,
    window: aSetting,
    maxWait: aSetting,
  });
  // Only a function has a reason to give `Infinity`.
  const maxOf = setting(
    member,
    "max",
    options.max,
    isFunction(options.max) ? "count" : aFiniteCount,
  );
  const windowOf = setting(member, "window", options.window, aPositiveDuration);
  const every = sweepInterval(options.window, options.max);
  const states = registry(member, options, {
    create,
    expiry: { every, isIdle: (state, now) => state.isIdle(now) },
  });

  return (self, args, known) => {
    const max = maxOf(self, args);
    const window = windowOf(self, args);
    const state = known ?? states.forCall(self, args);
    state.setRate(max, window);
    return state;
  };
}

/** Makes a function that lets a call go on, or throws if it is given the wait that was too long. */
function createAdmission(member: Member): (self: object, excessWait: number | undefined) => void {
  const { accepted, refuse } = createGate(member, "refused");
  return (self, excessWait) => {
    if (excessWait === undefined) accepted.count++;
    else {
      throw refuse(
        new RateLimitError(member.label(self), Math.max(0, Math.ceil(excessWait))),
        self,
      );
    }
  };
}
