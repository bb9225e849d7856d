import { LinkedList, type Links } from "../../core/util/linked-list.js";
import type { Key } from "../keys/key-tokens.js";
import type { TagHandle } from "../keys/tag.js";
import { isUsable, NOTHING, type Timestamped } from "../loading/freshness.js";
import type { Policy } from "../loading/policy.js";
import type { Keeper, Slot } from "../loading/slot.js";
import { addLeaf, findLeaf, type KeyTrie, type Leaf, removeLeaf } from "./key-trie.js";

export interface Entry extends Slot, Leaf, Links<Entry> {
  /** For each of its tags, by key, a way to stop watching it. */
  tags?: Map<string, () => void>;
}

/** What only a cache with a `ttl` or a `maxSize` needs. */
interface Limits {
  readonly maxSize: number;
  /** How long a result is of use after its `ttl`. */
  readonly grace: number;
  /** The entries that have a result, in order of use. */
  readonly lru: LinkedList<Entry>;
}

/**
 * The entries of one cache. An entry is in the trie while it has a result or a load, and counts
 * towards the size only while it has a result, so that a load which fails evicts nothing.
 */
export class MemoryCache implements KeyTrie<Entry>, Keeper<Entry> {
  root: KeyTrie<Entry>["root"];
  size = 0;
  readonly limits: Limits | undefined;

  constructor({ ttl, grace }: Pick<Policy, "ttl" | "grace">, maxSize: number) {
    if (ttl !== Infinity || maxSize < Infinity) {
      this.limits = { maxSize, grace, lru: new LinkedList() };
    }
  }

  /** The entry for a call that found no fresh result, made if need be. */
  obtain(key: Key, tags: TagHandle[] | undefined): Entry {
    const entry = findLeaf(this, key) ?? addEntry(this, key);
    if (entry.value !== NOTHING) this.touch(entry);
    tags?.forEach((tag) => {
      const watched = (entry.tags ??= new Map());
      if (!watched.has(tag.key)) {
        watched.set(
          tag.key,
          tag.watch(this, () => deleteEntry(this, entry)),
        );
      }
    });
    return entry;
  }

  /** Counts as a use of an entry that has a result. */
  touch(entry: Entry): void {
    const lru = this.limits?.lru;
    lru?.remove(entry);
    lru?.push(entry);
  }

  keep({ slot: entry }: { slot: Entry }, stamped: Timestamped): undefined {
    if (entry.value === NOTHING) this.size++;
    entry.value = stamped.value;
    if (!this.limits) return;
    entry.at = stamped.at;
    entry.ttl = stamped.ttl;
    this.touch(entry);

    const { lru, maxSize, grace } = this.limits;
    while (lru.oldest && (this.size > maxSize || !isUsable(lru.oldest, grace))) {
      this.drop({ slot: lru.oldest });
    }
    // Where lifetimes differ and the order evicts nothing, a long one must not shield expired ones.
    if (lru.oldest && lru.oldest.ttl !== entry.ttl && maxSize === Infinity) this.touch(lru.oldest);
  }

  /** Drops an entry's result. A load under way goes on, and may fill it again. */
  drop({ slot: entry }: { slot: Entry }): undefined {
    if (entry.value !== NOTHING) this.size--;
    entry.value = NOTHING;
    this.limits?.lru.remove(entry);
    this.release(entry);
  }

  /** Forgets an entry that has neither a result nor a load. */
  release(entry: Entry): void {
    if (entry.value !== NOTHING || entry.loads) return;
    removeLeaf(this, entry);
    entry.tags?.forEach((stopWatching) => stopWatching());
  }
}

/** Drops an entry's result, and keeps its loads from filling it. */
export function deleteEntry(cache: MemoryCache, entry: Entry): void {
  entry.loads = undefined;
  cache.drop({ slot: entry });
}

function addEntry(cache: MemoryCache, given: Key): Entry {
  // A copy has no spare capacity.
  const key = typeof given === "object" ? given.slice() : given;
  // Two shapes, so that a cache without limits pays no memory for them.
  const entry = cache.limits
    ? {
        key,
        value: NOTHING,
        loads: undefined,
        at: undefined,
        ttl: 0,
        older: undefined,
        newer: undefined,
      }
    : { key, value: NOTHING, loads: undefined };
  addLeaf(cache, entry);
  return entry;
}
