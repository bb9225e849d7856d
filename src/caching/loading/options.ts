import type { CustomExpectation, Expectation } from "../../core/decorator/options.js";
import type { PartitionId } from "../../core/state/partitions.js";
import { isFunction, read } from "../../core/util/values.js";
import type { KeyOptions } from "../keys/key-values.js";
import type { Tag } from "../keys/tag.js";
import type { FreshnessOptions } from "./freshness.js";

/** How a call was answered: by a fresh result, a stale one, a pending load, or a load of its own. */
export type LookupOutcome = "hit" | "stale" | "joined" | "miss";

/** What `onLookup` is called with. */
export interface Lookup {
  /** The member, as in `"Users.load"`. */
  readonly member: string;
  readonly outcome: LookupOutcome;
}

/** The options that `@memoize` and `@cached` have in common. */
export interface CacheOptions<This = unknown, Args extends unknown[] = unknown[], Result = unknown>
  extends KeyOptions<This, Args>, Omit<FreshnessOptions<This, Result>, "ttl"> {
  /**
   * Milliseconds that a result stays fresh, from its arrival, or a function that gives them for each
   * result. `0` shares only calls in flight, and a function's answer below 0 keeps nothing.
   */
  ttl?: number | ((this: This, result: Result, ...args: Args) => number);
  /** If it returns `true`, the method runs, and the cache is not read, joined or filled. */
  bypass?: (this: This, ...args: Args) => boolean;
  /** The tags by which a call's result can be dropped. See `cacheTag`. */
  tags?: (this: This, ...args: Args) => readonly Tag[];
  // These two are declared again to fix their place. In a reused decorator, the compiler takes `Args`
  // from the first callback, and TypeScript 7 orders a mapped type by where its keys are declared.
  /** What to compare in place of the arguments. By default, all of them but the call's signal. */
  key?: (this: This, ...args: Args) => unknown;
  /** Gives each id, such as a tenant's, its own results. A missing id makes the call a `TypeError`. */
  partition?: (this: This, ...args: Args) => PartitionId | null | undefined;
  /** Called with how each call was answered, for hit rates. */
  onLookup?: (this: This, lookup: Lookup) => void;
  /**
   * Called with the error of a background refresh, and with whatever kept the cache from working. Without it,
   * only the latter is reported, to `console.warn`.
   */
  onError?: (this: This, error: unknown) => void;
  /** Is called with each background refresh, for a serverless host to keep alive. It never rejects. */
  waitUntil?: (this: This, refresh: Promise<void>) => void;
}

export function cacheOptions([words, isValid]: CustomExpectation): Record<string, Expectation> {
  return {
    ttl: [words, (value) => isFunction(value) || isValid(value)],
    bypass: "function",
    key: "function",
    partition: "function",
    byValue: [
      "a list of classes that have toJSON",
      (list) =>
        Array.isArray(list) &&
        list.every((each) => isFunction(read(read(each, "prototype"), "toJSON"))),
    ],
    tags: "function",
    whenResult: "function",
    staleWhileRevalidate: [words, isValid],
    staleIfError: [words, isValid],
    onLookup: "function",
    onError: "function",
    waitUntil: "function",
  };
}
