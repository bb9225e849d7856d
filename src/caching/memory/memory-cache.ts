import { isYounger, NOTHING } from "../loading/freshness.js";
import type { Slot } from "../loading/get-or-load.js";
import { KeyTrie, type Branch, type Node } from "./key-trie.js";
import { LruList, type LruItem } from "./lru-list.js";

export interface Entry extends Slot, Node, LruItem {}

/**
 * The entries of one cache. An entry is in the index while it has a result or a load, and counts
 * towards the size only while it has a result, so that a load which fails evicts nothing.
 */
export class MemoryCache {
  index = new KeyTrie<Entry>();
  /** The entries with results, if there is a limit to their number. */
  #lru: LruList<Entry> | undefined;
  #size = 0;
  #sweptAt = 0;
  readonly #lifetime: number;
  readonly #maxSize: number;

  constructor(lifetime: number, maxSize: number) {
    this.#lifetime = lifetime;
    this.#maxSize = maxSize;
    if (maxSize < Infinity) this.#lru = new LruList();
  }

  /** The entry for a call, made if need be. */
  obtain(path: readonly unknown[]): Entry {
    const expires = this.#lifetime < Infinity;
    if (expires && this.#isSweepDue()) this.#sweep();
    const entry = this.index.get(path);
    if (!entry) return this.index.add(path, expires || this.#lru ? limitedEntry : plainEntry);
    this.touch(entry);
    return entry;
  }

  /** Counts as a use of an entry that was found in the index. */
  touch(entry: Entry): void {
    this.#lru?.touch(entry);
  }

  /** Whether an entry has a load under way, or a result that can still be served. */
  isLive(entry: Entry): boolean {
    return entry.load !== undefined || isYounger(entry, this.#lifetime);
  }

  /** Gives an entry its result, unless it has been deleted. */
  fill(entry: Entry, value: unknown): void {
    if (entry.parent === undefined) return;
    if (entry.value === NOTHING) {
      this.#size++;
      this.#lru?.add(entry);
    } else {
      this.touch(entry);
    }
    entry.value = value;
    if (this.#lifetime < Infinity) entry.at = Date.now();
    const oldest = this.#lru?.oldest;
    if (oldest !== undefined && this.#size > this.#maxSize) this.evict(oldest);
  }

  /** Drops an entry's result. A load under way goes on, and may fill it again. */
  evict(entry: Entry): void {
    if (entry.value !== NOTHING) {
      this.#size--;
      this.#lru?.remove(entry);
    }
    entry.value = NOTHING;
    this.release(entry);
  }

  /** Forgets an entry that has neither a result nor a load. */
  release(entry: Entry): void {
    if (entry.value === NOTHING && !entry.load) this.index.delete(entry);
  }

  /** Drops the result for some tokens and disowns their load. Tells whether there was either. */
  delete(path: readonly unknown[]): boolean {
    const entry = this.index.get(path);
    if (!entry) return false;
    const wasLive = this.isLive(entry);
    entry.load = undefined;
    this.evict(entry);
    return wasLive;
  }

  /** Loads under way are left with entries of the old index, and must look for that. */
  clear(): void {
    this.index = new KeyTrie();
    this.#lru &&= new LruList();
    this.#size = 0;
  }

  get size(): number {
    if (this.#lifetime < Infinity) this.#sweep();
    return this.#size;
  }

  /**
   * Once per lifetime, so that a result is visited at most twice, and only while results outnumber
   * the loads that are visited with them: a constant cost for each call.
   */
  #isSweepDue(): boolean {
    const isLate = Math.abs(Date.now() - this.#sweptAt) >= this.#lifetime;
    return isLate && 2 * this.#size > this.index.size;
  }

  #sweep(): void {
    this.#sweptAt = Date.now();
    for (const entry of this.index.leaves()) {
      if (entry.value !== NOTHING && !isYounger(entry, this.#lifetime)) this.evict(entry);
    }
  }
}

// Two shapes, so that a cache without limits pays no memory for them.
function plainEntry(parent: Branch, segment: unknown): Entry {
  return { parent, segment, value: NOTHING, load: undefined };
}

function limitedEntry(parent: Branch, segment: unknown): Entry {
  return { parent, segment, value: NOTHING, load: undefined, at: undefined, position: 0 };
}
