import { defineDecorator } from "../core/decorator/define-decorator.js";
import { eventHub } from "../core/decorator/emit.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import { type Member, refuseGenerator } from "../core/decorator/member.js";
import { aDuration, checkOptions } from "../core/decorator/options.js";
import { withHandle } from "../core/stack/handles.js";
import {
  partitionOf,
  stateFor,
  type StateOptions,
  stateOptions,
} from "../core/state/partitions.js";
import { renewable } from "../core/state/reset.js";
import type {
  ArgumentsOf,
  ContextOf,
  Lenient,
  Method,
  MethodLike,
  Misuse,
  ResultOf,
  Returning,
  StandardDecorator,
} from "../core/types.js";
import { ignore, isFunction, read } from "../core/util/values.js";
import { MEMOIZED } from "./handles.js";
import { isLoneKey, type Key, keyFrom, NO_VALUES, tokensOf } from "./keys/key-tokens.js";
import { arePrimitives, keyValues } from "./keys/key-values.js";
import { isFresh } from "./loading/freshness.js";
import { siblingCheck } from "./loading/lineage.js";
import { Miss } from "./loading/miss.js";
import { type CacheOptions, cacheOptions } from "./loading/options.js";
import { createPolicy, type Policy } from "./loading/policy.js";
import { findLeaf } from "./memory/key-trie.js";
import { MemoryCache } from "./memory/memory-cache.js";

/** The options of `@memoize`. By default results never expire, and there is no limit to them. */
export interface MemoizeOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
>
  extends CacheOptions<This, Args, Result>, StateOptions<This, Args> {
  /** The most results to keep, over all partitions. The least recently used goes first. */
  maxSize?: number;
}

/** A decorator for methods and getters. */
export type MemoizeDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = StandardDecorator<
  | Misuse<"decorate a method or a getter that fits the options">
  | (Target & MethodLike<Args, Result>),
  ContextOf<"method" | "getter", This>
>;

/** The ways to write `@memoize`. */
export interface MemoizeSignatures extends MemoizeDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?: Lenient<MemoizeOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>>,
    context?: never,
  ): MemoizeDecorator<This, Args, Returning<Result>, Target>;
}

/**
 * Keeps the results of a method or a getter, for each instance. Plain data is compared by content,
 * concurrent calls share one load, and failures are not kept.
 *
 * @example
 * `@memoize({ ttl: 60_000, maxSize: 1000 }) async load(id: string) { return db.user(id); }`
 */
export const memoize: MemoizeSignatures = /* @__PURE__ */ bareOrCalled(
  (options: MemoizeOptions = {}) => {
    const wrap = (method: Method, member: Member): Method => memoized(method, member, options);
    return defineDecorator("memoize", { method: wrap, getter: wrap }, { shortCircuits: true });
  },
);

function memoized(method: Method, member: Member, options: MemoizeOptions): Method {
  checkOptions(member, options, { ...stateOptions, ...cacheOptions(aDuration), maxSize: "count" });
  refuseGenerator(method, member);
  const { bypass, key: pickKey, partition, onLookup } = options;
  const policy = createPolicy(member, method, keyOf, options);
  const cacheFor = cacheFinder(policy, options);
  const events = eventHub();
  const hasCallbacks = Boolean(bypass ?? pickKey ?? partition ?? onLookup);

  function keyOf(self: object, args: unknown[]): Key | undefined {
    const isFlat = !pickKey && arePrimitives(args);
    let values = isFlat ? args : keyValues(pickKey, self, args);
    if (pickKey && !hasCheckedKey) checkPromisedKey(values[0], self, args);
    if (partition) values = prepend(partitionOf(partition, member, self, args), values);
    try {
      return keyFrom(isFlat ? values : tokensOf(values, policy.byValue));
    } catch (error) {
      policy.keyFailed(error, self);
      return undefined;
    }
  }

  let hasCheckedKey = false;

  /** Looks at the first key. A promise can be one, by its identity, unless it is new each time. */
  function checkPromisedKey(key: unknown, self: object, args: unknown[]): void {
    hasCheckedKey = true;
    if (!isFunction(read(key, "then"))) return;
    const again = pickKey?.apply(self, args);
    if (again === key) return;
    Promise.resolve(again).catch(ignore);
    policy.reportOnce(
      "key",
      `"key" returns a new promise each time, so no call is a hit. It cannot be async.`,
      self,
    );
  }

  function missFor(self: object, args: unknown[], key: Key, cache: MemoryCache): Miss {
    return new Miss(policy, cache.open(key, policy.tagsOf(self, args)), self, args);
  }

  function cached(this: object, ...args: unknown[]): unknown {
    if (bypass && policy.bypasses(this, args)) return policy.runUncached(this, args);
    // Getters are common, and all their calls have one key.
    const key = args.length === 0 && !hasCallbacks ? NO_VALUES : keyOf(this, args);
    if (key === undefined) return policy.runUncached(this, args);
    const cache = cacheFor(this);
    const entry = findLeaf(cache, key);
    if (entry === undefined || !isFresh(entry)) return missFor(this, args, key, cache).answer();

    const { value } = entry;
    entry.touch();
    if (onLookup ?? events.deliver) policy.observe("hit", this);
    return value;
  }

  // The fast path: a hit on one primitive needs no array of arguments, and V8 then makes none.
  function cachedByPrimitive(this: object, ...args: unknown[]): unknown {
    const key = args[0];
    const isSimple = args.length === 1 && isLoneKey(key) && events.deliver === undefined;
    if (!isSimple) return cached.apply(this, args);
    const cache = cacheFor(this);
    const entry = cache.lone?.get(key);
    if (entry === undefined || !isFresh(entry)) return missFor(this, [key], key, cache).answer();
    entry.touch();
    return entry.value;
  }

  const replacement = method.length === 1 && !hasCallbacks ? cachedByPrimitive : cached;
  return withHandle(MEMOIZED, { policy, cacheFor, missFor }, method, replacement);
}

/** Gives a way to find the cache of an instance, which may be one that all of them share. */
function cacheFinder(
  policy: Policy,
  { shared = false, partition, maxSize = Infinity }: MemoizeOptions,
): (self: object) => MemoryCache {
  const create = (): MemoryCache => new MemoryCache(policy, maxSize);
  if (!shared || partition) return stateFor(shared, create);
  const state = renewable(() => ({ cache: create(), checkClass: siblingCheck(policy) }));
  return (self) => {
    const { cache, checkClass } = state.current;
    checkClass(self);
    return cache;
  };
}

/** With a spread in place of this, a partitioned hit takes a tenth longer. */
function prepend(first: unknown, rest: readonly unknown[]): unknown[] {
  const all = new Array<unknown>(rest.length + 1);
  all[0] = first;
  for (let index = 0; index < rest.length; index++) all[index + 1] = rest[index];
  return all;
}
