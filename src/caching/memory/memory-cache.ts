import type { Key, Tokens } from "../keys/key-tokens.js";
import type { TagHandle } from "../keys/tag.js";
import { isUsable, NOTHING, type Timestamped } from "../loading/freshness.js";
import type { Policy } from "../loading/policy.js";
import type { Keeper, Slot } from "../loading/slot.js";
import { KeyTrie, type Leaf } from "./key-trie.js";
import { type LruItem, LruList } from "./lru-list.js";

export interface Entry extends Slot, Leaf, LruItem {
  /** For each of its tags, by key, a way to stop watching it. */
  tags?: Map<string, () => void>;
}

/** What only a cache with a `ttl` or a `maxSize` needs. */
interface Limits {
  readonly maxSize: number;
  readonly lru: LruList<Entry> | undefined;
  /** How long a result is of use after its `ttl`. */
  readonly grace: number;
  entries: number;
  /** The longest that any result has been of use. */
  lifetime: number;
  sweptAt: number;
  /** The results that the last sweep left. */
  survivors: number;
}

const NO_TOKENS: Tokens = [];

/**
 * The entries of one cache. An entry is in the trie while it has a result or a load, and counts
 * towards the size only while it has a result, so that a load which fails evicts nothing.
 */
export class MemoryCache extends KeyTrie<Entry> implements Keeper<Entry> {
  #size = 0;
  readonly #limits: Limits | undefined;

  constructor({ isPermanent, grace }: Pick<Policy, "isPermanent" | "grace">, maxSize: number) {
    super();
    if (isPermanent && maxSize === Infinity) return;
    const lru = maxSize < Infinity ? new LruList<Entry>() : undefined;
    this.#limits = { maxSize, lru, grace, entries: 0, lifetime: 0, sweptAt: 0, survivors: 0 };
  }

  get size(): number {
    if (this.#limits?.lifetime) sweep(this, this.#limits);
    return this.#size;
  }

  /** The entry for a call that found no fresh result, made if need be. */
  obtain(key: Key, tags: TagHandle[] | undefined): Entry {
    const limits = this.#limits;
    if (limits?.lifetime && isSweepDue(limits, this.#size)) limits.survivors = this.size;

    let entry = this.get(key);
    if (!entry) {
      this.add((entry = newEntry(key, limits)));
      if (limits) limits.entries++;
    }
    this.touch(entry);
    if (tags) watchTags(this, entry, tags);
    return entry;
  }

  /** Counts as a use of an entry. */
  touch(entry: Entry): void {
    this.#limits?.lru?.touch(entry);
  }

  /** Whether an entry has a load under way, or a result that can still be served. */
  isLive(entry: Entry): boolean {
    return entry.loads !== undefined || isUsable(entry, this.#limits?.grace ?? 0);
  }

  keep({ slot: entry }: { slot: Entry }, { value, at, ttl = 0 }: Timestamped): undefined {
    if (!this.has(entry)) return;
    const limits = this.#limits;
    if (entry.value === NOTHING) {
      this.#size++;
      limits?.lru?.add(entry);
    }
    entry.value = value;
    if (!limits) return;

    if (at !== undefined) {
      entry.at = at;
      entry.ttl = ttl;
      limits.lifetime = Math.max(limits.lifetime, ttl + limits.grace);
    }
    this.touch(entry);
    const oldest = limits.lru?.oldest;
    if (oldest && this.#size > limits.maxSize) this.evict(oldest);
  }

  drop({ slot }: { slot: Entry }): undefined {
    this.evict(slot);
  }

  /** Drops an entry's result. A load under way goes on, and may fill it again. */
  evict(entry: Entry): void {
    if (entry.value !== NOTHING) {
      this.#size--;
      this.#limits?.lru?.remove(entry);
    }
    entry.value = NOTHING;
    this.release(entry);
  }

  /** Forgets an entry that has neither a result nor a load. */
  release(entry: Entry): void {
    if (entry.value !== NOTHING || entry.loads || !this.has(entry)) return;
    this.remove(entry);
    if (this.#limits) this.#limits.entries--;
    entry.tags?.forEach((stopWatching) => stopWatching());
  }

  /** Drops an entry's result, and keeps its loads from filling it. Tells whether it had either. */
  delete(entry: Entry | undefined): boolean {
    if (!entry) return false;
    const wasLive = this.isLive(entry);
    entry.loads = undefined;
    this.evict(entry);
    return wasLive;
  }

  clear(): void {
    for (const entry of this.leaves()) this.delete(entry);
  }
}

/** Two shapes, so that a cache without limits pays no memory for them. */
function newEntry(given: Key, limits: Limits | undefined): Entry {
  // A copy has no spare capacity.
  const key = typeof given !== "object" ? given : given.length > 0 ? given.slice() : NO_TOKENS;
  return limits
    ? {
        parent: undefined,
        key,
        value: NOTHING,
        loads: undefined,
        at: undefined,
        ttl: 0,
        position: 0,
      }
    : { parent: undefined, key, value: NOTHING, loads: undefined };
}

function watchTags(cache: MemoryCache, entry: Entry, tags: TagHandle[]): void {
  const watched = (entry.tags ??= new Map<string, () => void>());
  for (const tag of tags) {
    if (!watched.has(tag.key)) {
      watched.set(
        tag.key,
        tag.watch(cache, () => cache.delete(entry)),
      );
    }
  }
}

/**
 * Once in each lifetime, or once the results have doubled, which is for short lifetimes among long
 * ones. And only while results outnumber pending loads. So sweeps cost each call a constant.
 */
function isSweepDue({ entries, lifetime, sweptAt, survivors }: Limits, size: number): boolean {
  if (2 * size <= entries) return false;
  return size > 2 * survivors || Math.abs(Date.now() - sweptAt) >= lifetime;
}

function sweep(cache: MemoryCache, limits: Limits): void {
  limits.sweptAt = Date.now();
  for (const entry of cache.leaves()) {
    if (entry.value !== NOTHING && !isUsable(entry, limits.grace)) cache.evict(entry);
  }
}
