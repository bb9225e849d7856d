import type { Key } from "../keys/key-tokens.js";
import { isFresh, isUsable } from "../loading/freshness.js";
import { findLeaf, leavesOf } from "./key-trie.js";
import type { Entry, MemoryCache } from "./memory-cache.js";

// What `cacheOf` and `@invalidates` do to a cache. A bundle of `@memoize` alone holds none of it.

/** Whether an entry has a load under way, or a result that can still be served. */
export function hasKey(cache: MemoryCache, key: Key): boolean {
  const entry = findLeaf(cache, key);
  return (
    entry !== undefined && (entry.loads !== undefined || isUsable(entry, cache.limits?.grace ?? 0))
  );
}

/** Drops a key's result, and keeps its loads from filling it. Tells whether it had either. */
export function deleteKey(cache: MemoryCache, key: Key): boolean {
  const wasLive = hasKey(cache, key);
  findLeaf(cache, key)?.invalidate();
  return wasLive;
}

/** The entry under a key, if there is one. Without a key, all entries. */
export function entriesOf(cache: MemoryCache, key?: Key): Entry[] {
  if (key === undefined) return leavesOf(cache);
  const entry = findLeaf(cache, key);
  return entry ? [entry] : [];
}

/** Leaves an entry's result for `staleIfError` alone, and keeps its loads from filling it. */
export function expire(entry: Entry): void {
  entry.loads = undefined;
  entry.isSuspect = true;
  if (isFresh(entry)) entry.keep({ value: entry.value, at: Date.now(), ttl: 0 });
  else entry.release();
}

/** The number of results that can still be served. The others are dropped on the way. */
export function countResults(cache: MemoryCache): number {
  const { limits } = cache;
  if (limits?.byExpiry) {
    for (const entry of leavesOf(cache)) if (!isUsable(entry, limits.grace)) entry.drop();
  }
  return cache.size;
}
