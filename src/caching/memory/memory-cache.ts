import { LinkedList, type Links } from "../../core/util/linked-list.js";
import { type Key, NO_VALUES } from "../keys/key-tokens.js";
import type { TagHandle } from "../keys/tag.js";
import { isUsable, NOTHING, type Timestamped } from "../loading/freshness.js";
import type { Policy } from "../loading/policy.js";
import type { Slot } from "../loading/slot.js";
import { type Expiring, ExpiryQueue } from "./expiry-queue.js";
import { addLeaf, findLeaf, type KeyTrie, removeLeaf } from "./key-trie.js";

/** What only a cache with a `ttl` or a `maxSize` needs. Both orders hold the entries with a result. */
interface Limits {
  readonly maxSize: number;
  /** How long a result is of use after its `ttl`. */
  readonly grace: number;
  readonly byUse: LinkedList<LimitedEntry> | undefined;
  readonly byExpiry: ExpiryQueue<LimitedEntry> | undefined;
}

/**
 * The entries of one cache. An entry is in the trie while it has a result or a load, and counts
 * towards the size only while it has a result, so that a load which fails evicts nothing.
 */
export class MemoryCache implements KeyTrie<Entry> {
  root: KeyTrie<Entry>["root"];
  lone: KeyTrie<Entry>["lone"];
  size = 0;
  readonly limits: Limits | undefined;

  constructor({ ttl, grace }: Pick<Policy, "ttl" | "grace">, maxSize: number) {
    if (ttl === Infinity && maxSize === Infinity) return;
    const byUse = maxSize < Infinity ? new LinkedList<LimitedEntry>() : undefined;
    const byExpiry = ttl === Infinity ? undefined : new ExpiryQueue<LimitedEntry>();
    this.limits = { maxSize, grace, byUse, byExpiry };
  }

  /** The entry for a miss to fill, which from now on watches these tags. */
  open(key: Key, tags: readonly TagHandle[] | undefined): Entry {
    const entry = findLeaf<Entry>(this, key) ?? addEntry(this, key);
    if (entry.value !== NOTHING) entry.touch();
    if (tags) for (const tag of tags) entry.watch(tag);
    return entry;
  }
}

function addEntry(cache: MemoryCache, given: Key): Entry {
  // A copy has no spare capacity.
  const key = typeof given === "object" && given !== NO_VALUES ? given.slice() : given;
  const entry = cache.limits ? new LimitedEntry(cache, key) : new Entry(cache, key);
  addLeaf(cache, entry);
  return entry;
}

/**
 * One key of a cache. The fields of entries are only declared, and set in their constructors, because
 * V8 is slow to define the fields of a class that has a subclass.
 */
export class Entry implements Slot {
  declare readonly cache: MemoryCache;
  declare readonly key: Key;
  declare value: unknown;
  declare loads: Slot["loads"];
  declare isSuspect?: boolean;
  /** Without a `ttl`, an entry has a time only from a failed write to its next result. */
  declare at?: number | undefined;
  /** For each of its tags, by key, a way to stop watching it. */
  declare tags?: Map<string, () => void>;

  constructor(cache: MemoryCache, key: Key) {
    this.cache = cache;
    this.key = key;
    this.value = NOTHING;
    this.loads = undefined;
  }

  /** Counts as a use of its result. */
  touch(): void {
    // Only a `LimitedEntry` has a use for that.
  }

  watch(tag: TagHandle): void {
    const tags = (this.tags ??= new Map());
    if (tags.has(tag.key)) return;
    const stopWatching = tag.watch(this.cache, () => this.invalidate());
    tags.set(tag.key, stopWatching);
  }

  keep({ value, at }: Timestamped): undefined {
    if (this.value === NOTHING) this.cache.size++;
    this.value = value;
    if (at !== this.at) this.at = at;
  }

  /** Drops its result. A load under way goes on, and may fill it again. */
  drop(): undefined {
    if (this.value !== NOTHING) this.cache.size--;
    this.value = NOTHING;
    this.release();
  }

  /** Drops its result, and keeps its loads from filling it. */
  invalidate(): void {
    this.loads = undefined;
    this.drop();
  }

  release(): void {
    if (this.value !== NOTHING || this.loads) return;
    removeLeaf(this.cache, this);
    this.tags?.forEach((stopWatching) => stopWatching());
  }
}

/** An entry that can expire or be evicted. It is apart so that other caches pay no memory for that. */
class LimitedEntry extends Entry implements Links<LimitedEntry>, Expiring {
  declare at: number | undefined;
  declare ttl: number | undefined;
  declare older: LimitedEntry | undefined;
  declare newer: LimitedEntry | undefined;
  declare place: number;

  constructor(cache: MemoryCache, key: Key) {
    super(cache, key);
    this.at = this.ttl = this.older = this.newer = undefined;
    this.place = -1;
  }

  get expiresAt(): number {
    return (this.at ?? 0) + (this.ttl ?? 0);
  }

  override touch(): void {
    const byUse = this.cache.limits?.byUse;
    byUse?.remove(this);
    byUse?.push(this);
  }

  override keep(stamped: Timestamped): undefined {
    const { cache } = this;
    const { maxSize, grace, byUse, byExpiry } = cache.limits as Limits;
    super.keep(stamped);
    this.ttl = stamped.ttl;
    this.touch();
    byExpiry?.put(this);

    // Expired results go first, so that they cost no fresh one its place.
    while (byExpiry?.first && !isUsable(byExpiry.first, grace)) byExpiry.first.drop();
    if (cache.size > maxSize) byUse?.oldest?.drop();
  }

  override drop(): undefined {
    this.cache.limits?.byUse?.remove(this);
    this.cache.limits?.byExpiry?.remove(this);
    super.drop();
  }
}
