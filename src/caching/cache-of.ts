import { mistake } from "../core/errors/mistake.js";
import { requireHandles } from "../core/stack/handles.js";
import type { Exactly, MemberName, MemberOf, NotFunction, Typed } from "../core/types.js";
import { ignore } from "../core/util/values.js";
import { MEMOIZED } from "./handles.js";
import { countResults, deleteKey, entriesOf, hasKey } from "./memory/by-hand.js";

/** The cache of a memoized member. `has`, `set` and `delete` reach the current partition. */
export interface CacheHandle<Target> extends Typed<Target> {
  /** Whether there is a result for these arguments that can still be served, or one on its way. */
  has<Args extends unknown[]>(
    this: Typed<(...args: Args) => unknown>,
    ...args: Exactly<Args>
  ): boolean;
  has(this: Typed<NotFunction>): boolean;
  /** Keeps a value as if the method had just returned it: for an async method, pass a promise. */
  set<Args extends unknown[], Result>(
    this: Typed<(...args: Args) => Result>,
    args: Readonly<Exactly<Args>>,
    value: Exactly<Result>,
  ): void;
  set<Value>(
    this: Typed<Value> & Typed<NotFunction>,
    args: readonly [],
    value: Exactly<Value>,
  ): void;
  /** Drops a result, and keeps a pending load from being stored. Tells whether there was either. */
  delete<Args extends unknown[]>(
    this: Typed<(...args: Args) => unknown>,
    ...args: Exactly<Args>
  ): boolean;
  delete(this: Typed<NotFunction>): boolean;
  /** Drops everything, in all partitions. */
  clear(): void;
  /** The number of results held, in all partitions. */
  readonly size: number;
}

/**
 * Reaches the cache of a `@memoize` method or getter. `delete` and `clear` also reach the caches of
 * the members that it overrides, from which it could otherwise be filled again.
 *
 * @example
 * cacheOf(users, "load").delete("42");
 */
export function cacheOf<Service extends object, Name extends PropertyKey>(
  service: Service,
  name: Name & MemberName<Service, Name>,
): CacheHandle<MemberOf<Service, Name>>;
export function cacheOf(service: object, name: PropertyKey): CacheHandle<unknown> {
  const caches = requireHandles(MEMOIZED, service, name, "cacheOf", "@memoize");
  const [outermost] = caches;

  return {
    has(...args: unknown[]) {
      const key = outermost.policy.keyOf(service, args);
      return key !== undefined && hasKey(outermost.cacheFor(service), key);
    },
    set(args: readonly unknown[], value: unknown) {
      if (!Array.isArray(args)) {
        throw mistake("cacheOf: set takes the arguments as an array, as in set([id], value).");
      }
      const key = outermost.policy.keyOf(service, args);
      if (key === undefined) return;
      const cache = outermost.cacheFor(service);
      deleteKey(cache, key);
      const outcome = outermost.missFor(service, args, key, cache).begin("set", () => value);
      // A promise that rejects is simply not kept.
      if (outcome instanceof Promise) outcome.catch(ignore);
    },
    delete(...args: unknown[]) {
      const dropped = caches.map(({ policy, cacheFor }) => {
        const key = policy.keyOf(service, args);
        return key !== undefined && deleteKey(cacheFor(service), key);
      });
      return dropped.includes(true);
    },
    clear() {
      for (const { cacheFor } of caches) {
        for (const entry of entriesOf(cacheFor(service))) entry.invalidate();
      }
    },
    get size() {
      return countResults(outermost.cacheFor(service));
    },
  };
}
