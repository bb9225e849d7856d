import { signalIn, signalOf, throwIfAborted } from "../core/async/signal.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import { checkOptions } from "../core/decorator/options.js";
import { aSetting, setting } from "../core/decorator/setting.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import { type StateOptions, stateOptions } from "../core/state/partitions.js";
import { createStateRegistry } from "../core/state/state-registry.js";
import type {
  ArgumentsOf,
  ContextOf,
  MethodLike,
  Misuse,
  StandardDecorator,
  WithSettings,
} from "../core/types.js";
import { describe, isPlainObject } from "../core/util/values.js";
import { warnOnce } from "../core/util/warn-once.js";
import { Batcher } from "./batcher.js";

const REORDERED =
  "it reordered its keys, so callers may get each other's results. Sort a copy, and answer in the order given.";

/** The options of `@batch`. */
export interface BatchOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends StateOptions<This, Args> {
  /** The most keys in one run. By default there is no limit. */
  maxSize?: number;
  /**
   * Milliseconds to collect calls for, from the first. By default there is no timer, and a batch
   * takes the calls that come within 50 `await`s of the first.
   */
  wait?: number;
}

/** A decorator for methods that take an array of keys and give a promise of as many values. */
export type BatchDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Target = unknown,
> = StandardDecorator<
  | Misuse<"decorate a method of the form (keys: K[]) => Promise<V[]>">
  | (Target & MethodLike<Args, unknown> & ((keys: never[]) => PromiseLike<readonly unknown[]>)),
  ContextOf<"method", This>
>;

/** The ways to write `@batch`. */
export interface BatchSignatures extends BatchDecorator {
  <This, Args extends unknown[], Target>(
    options?: WithSettings<
      BatchOptions<This, ArgumentsOf<Target, Args>>,
      "wait" | "maxSize",
      This,
      ArgumentsOf<Target, Args>
    >,
    context?: never,
  ): BatchDecorator<This, Args, Target>;
}

/**
 * Joins calls made at about the same time into one call with all their keys, and hands each caller
 * its own results. The method must give one value for each key, in the same order.
 *
 * @example
 * `@batch({ maxSize: 100 }) load(ids: readonly string[]) { return db.users([...ids]); }`
 */
export const batch: BatchSignatures = /* @__PURE__ */ bareOrCalled((options: BatchOptions = {}) =>
  wrapAsyncMethod(
    "batch",
    (method, member) => {
      checkOptions(member, options, { ...stateOptions, maxSize: aSetting, wait: aSetting });
      const { maxSize = Infinity, wait } = options;
      const maxSizeOf = setting(member, "maxSize", maxSize, "count");
      const waitOf = wait === undefined ? undefined : setting(member, "wait", wait, "duration");
      const batchers = createStateRegistry<Batcher>(false)(member, options, {
        create: (onIdle) => new Batcher(onIdle),
      });

      const report = warnOnce(member, (error) => console.error(error));

      async function load(self: object, keys: unknown[]): Promise<unknown[]> {
        const { length } = keys;
        const asked = [...keys];
        const results = await method.call(self, keys);
        // Only the body knows which order its results follow, so they cannot be put right here.
        if (wasReordered(asked, keys)) report("order", REORDERED, self);
        if (Array.isArray(results) && results.length === length) return results as unknown[];
        const got = Array.isArray(results) ? results.length : describe(results);
        throw member.misuse(
          `it must give one result for each of its ${length} keys, got ${got}.`,
          self,
        );
      }

      return function (...args) {
        const keys = args[0];
        // Any other argument could differ between callers, and a joint run can take only one value.
        if (
          !Array.isArray(keys) ||
          !args.every((other, index) => index === 0 || isOnlySignal(other))
        ) {
          throw member.misuse("it takes an array of keys, and nothing else but a signal.", this);
        }
        const signal = args.length > 1 ? signalOf(args) : undefined;
        throwIfAborted(signal);
        if (keys.length === 0) return [];
        const settings = { maxSize: maxSizeOf(this, args), wait: waitOf?.(this, args), load };
        return batchers.forCall(this, args).add(this, keys, signal, settings);
      };
    },
    { shortCircuits: true },
  ),
);

/** Whether an argument is `undefined`, a signal, or an object with nothing in it but `signal`. */
function isOnlySignal(argument: unknown): boolean {
  if (!isPlainObject(argument)) return argument === undefined || signalIn(argument) !== undefined;
  return Reflect.ownKeys(argument).every((key) => key === "signal");
}

/** Whether a key now stands in another's place. A body may also empty the array, or replace keys. */
function wasReordered(asked: unknown[], keys: unknown[]): boolean {
  if (keys.length !== asked.length) return false;
  const changed = keys.filter((key, index) => !Object.is(key, asked[index]));
  if (changed.length === 0) return false;
  const askedFor = new Set(asked);
  return changed.some((key) => askedFor.has(key));
}
