import { defineDecorator } from "../core/decorator/define-decorator.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import { withHandle } from "../core/decorator/handles.js";
import { refuseGenerator, type Member } from "../core/decorator/member.js";
import {
  partitionOf,
  stateFor,
  stateOptions,
  type StateOptions,
} from "../core/state/partitions.js";
import type {
  ArgumentsOf,
  ContextOf,
  Method,
  MethodLike,
  Misuse,
  ResultOf,
  Returning,
} from "../core/types.js";
import { aCount, aDuration, aFunction, checkOptions } from "../core/util/options.js";
import { MEMOIZED, type Memoized } from "./handles.js";
import { isContainer, keyPathOf } from "./keys/key-path.js";
import { keyValues, type KeyOptions } from "./keys/key-values.js";
import { freshnessOf, isYounger, type FreshnessOptions } from "./loading/freshness.js";
import { getOrLoad } from "./loading/get-or-load.js";
import { MemoLoad, type LoadSettings } from "./memory/memo-load.js";
import { MemoryCache } from "./memory/memory-cache.js";

/** The options of `@memoize`. By default results never expire, and there is no limit to them. */
export interface MemoizeOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
>
  extends KeyOptions<This, Args>, FreshnessOptions<This, Result>, StateOptions<This, Args> {
  /** The most results to keep, over all partitions. The least recently used goes first. */
  maxSize?: number;
}

/** A decorator for methods and getters. */
export type MemoizeDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = (
  method:
    | Misuse<"decorate a method or a getter that fits the options">
    | (Target & MethodLike<Args, Result>),
  context: ContextOf<"method" | "getter", This>,
) => void;

/** The ways to write `@memoize`. */
export interface MemoizeSignatures extends MemoizeDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?: MemoizeOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
    context?: never,
  ): MemoizeDecorator<This, Args, Returning<Result>, Target>;
}

/**
 * Keeps the results of a method or a getter, for each instance. Plain data is compared by content,
 * concurrent calls share one load, and failures are not kept.
 *
 * @example
 * class Users {@memoize({ ttl: 60_000, maxSize: 1000 })
 *   async load(id: string) {
 *     return db.user(id);
 *   }
 * }
 */
export const memoize: MemoizeSignatures = /* @__PURE__ */ bareOrCalled(
  (options: MemoizeOptions = {}) => {
    const wrap = (method: Method, member: Member): Method => memoized(method, member, options);
    return defineDecorator("memoize", { method: wrap, getter: wrap }, { shortCircuits: true });
  },
);

function memoized(method: Method, member: Member, options: MemoizeOptions): Method {
  checkOptions(member, options, {
    ...stateOptions,
    key: aFunction,
    ttl: aDuration,
    maxSize: aCount,
    whenResult: aFunction,
    staleWhileRevalidate: aDuration,
    staleIfError: aDuration,
  });
  refuseGenerator(method, member);
  const { key, partition, whenResult, shared = false, maxSize = Infinity } = options;
  const freshness = freshnessOf(options, member);
  const { fresh, lifetime } = freshness;
  const cacheFor = stateFor(shared, () => new MemoryCache(lifetime, maxSize));

  const keyOf: Memoized["keyOf"] = (self, args) => {
    const values = keyValues(key, self, args);
    return keyPathOf(partition ? [partitionOf(partition, member, self, args), ...values] : values);
  };

  const settings: LoadSettings = { method, call, whenResult, keeps: lifetime > 0 };

  function call(this: object, ...args: unknown[]): unknown {
    const path = keyOf(this, args);
    if (!path) return method.apply(this, args);
    const memory = cacheFor(this);
    const entry = memory.obtain(path);
    if (isYounger(entry, fresh)) return entry.value;
    return getOrLoad(entry, freshness, new MemoLoad(settings, memory, entry, this, args));
  }

  // The fast path: a few primitives are their own tokens, and a hit on them allocates nothing.
  function hitOrCall(this: object, ...args: unknown[]): unknown {
    const hasContainer = isContainer(args[0]) || isContainer(args[1]) || isContainer(args[2]);
    if (args.length <= 3 && !hasContainer) {
      const memory = cacheFor(this);
      const entry = memory.index.getShort(args.length, args[0], args[1], args[2]);
      if (entry !== undefined && isYounger(entry, fresh)) {
        memory.touch(entry);
        return entry.value;
      }
    }
    return call.apply(this, args);
  }

  const replacement = !key && !partition ? hitOrCall : call;
  return withHandle(MEMOIZED, { cacheFor, keyOf, settings }, method, replacement);
}
