import { LinkedList, type Links } from "../core/linked-list.js";
import { isYounger, NOTHING } from "./freshness.js";
import { KeyIndex, type Branch, type Node } from "./key-index.js";
import type { Slot } from "./serve.js";

export interface Entry extends Slot, Node, Links<Entry> {}

/**
 * The entries of one cache. An entry is in the index while it has a result or a load, and counts
 * towards the size only while it has a result, so that a load which fails evicts nothing.
 */
export class Memo {
  index = new KeyIndex<Entry>();
  /** The entries with results, least recently used first. Only kept if entries can leave. */
  #order: LinkedList<Entry> | undefined;
  #size = 0;
  #sweptAt = 0;
  readonly #lifetime: number;
  readonly #maxSize: number;

  constructor(lifetime: number, maxSize: number) {
    this.#lifetime = lifetime;
    this.#maxSize = maxSize;
    if (Math.min(lifetime, maxSize) < Infinity) this.#order = new LinkedList();
  }

  /** The entry for a call, made if need be. */
  obtain(tokens: readonly unknown[]): Entry {
    if (this.#lifetime < Infinity) this.#sweepIfDue();
    const entry = this.index.get(tokens);
    if (!entry) return this.index.add(tokens, this.#order ? linkedEntry : plainEntry);
    this.#order?.renew(entry);
    return entry;
  }

  /** Counts as a use of an entry that was found in the index. */
  touch(entry: Entry): void {
    if (!this.#order) return;
    this.#order.renew(entry);
    if (this.#lifetime < Infinity) this.#sweepIfDue();
  }

  /** Whether an entry has a load under way, or a result that can still be served. */
  isLive(entry: Entry): boolean {
    return entry.load !== undefined || isYounger(entry, this.#lifetime);
  }

  fill(entry: Entry, value: unknown): void {
    if (!this.index.has(entry)) return;
    if (entry.value === NOTHING) this.#size++;
    entry.value = value;
    if (this.#lifetime < Infinity) entry.at = Date.now();
    this.#order?.remove(entry);
    this.#order?.push(entry);
    const oldest = this.#order?.oldest;
    if (oldest && this.#size > this.#maxSize) this.evict(oldest);
  }

  /** Drops an entry's result. A load under way goes on, and may fill it again. */
  evict(entry: Entry): void {
    if (!this.index.has(entry)) return;
    if (entry.value !== NOTHING) this.#size--;
    entry.value = NOTHING;
    this.#order?.remove(entry);
    this.release(entry);
  }

  /** Forgets an entry that has neither a result nor a load. */
  release(entry: Entry): void {
    if (entry.value === NOTHING && !entry.load) this.index.delete(entry);
  }

  /** Drops the result for some tokens and disowns their load. Tells whether there was either. */
  delete(tokens: readonly unknown[]): boolean {
    const entry = this.index.get(tokens);
    if (!entry) return false;
    const wasLive = this.isLive(entry);
    entry.load = undefined;
    this.evict(entry);
    return wasLive;
  }

  /** Loads under way are left with entries of the old index, which `fill` turns down. */
  clear(): void {
    this.index = new KeyIndex();
    this.#order &&= new LinkedList();
    this.#size = 0;
  }

  get size(): number {
    if (this.#lifetime < Infinity) this.#sweep();
    return this.#size;
  }

  /** Once per lifetime, so a result is visited at most twice: a constant cost for each call. */
  #sweepIfDue(): void {
    if (Math.abs(Date.now() - this.#sweptAt) >= this.#lifetime) this.#sweep();
  }

  #sweep(): void {
    this.#sweptAt = Date.now();
    for (let entry = this.#order?.oldest, next; entry; entry = next) {
      next = entry.newer;
      if (!isYounger(entry, this.#lifetime)) this.evict(entry);
    }
  }
}

// Two shapes, so that a cache without limits pays no memory for them.
function plainEntry(parent: Branch, token: unknown): Entry {
  return { parent, token, value: NOTHING, load: undefined };
}

function linkedEntry(parent: Branch, token: unknown): Entry {
  const none = undefined;
  return { parent, token, value: NOTHING, load: none, at: none, older: none, newer: none };
}
