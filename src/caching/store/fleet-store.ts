import { read } from "../../core/util/values.js";

/** One entry of the stream of invalidations. `fields` holds names and values. */
export interface StreamEntry {
  readonly id: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** What a `redisStore` can do besides a `Store`'s three methods. */
export interface FleetStore {
  /** The key of a tag that every memoized result which is tagged through this store has too. */
  readonly everyTag: string;
  /** Whether the client keeps answers of its own, which it may give while Redis is silent. */
  readonly hasClientSideCache: boolean;
  /** Sets a key unless it exists, and tells whether it did. */
  add(key: string, value: string, ttl: number): Promise<boolean>;
  /** Tells the followers to drop a tag. */
  announce(tagKey: string): Promise<void>;
  /** Marks a follower's place at the end of the stream, and gives its id. */
  join(): Promise<string>;
  /** Up to `count` entries, from the one with this id on. */
  entriesFrom(id: string, count: number): Promise<StreamEntry[]>;
}

/** A symbol, because a user's store may have an `add` of its own. */
export const FLEET = /* @__PURE__ */ Symbol.for("bedeck.fleetStore");

export function fleetOf(store: unknown): FleetStore | undefined {
  return read(store, FLEET) as FleetStore | undefined;
}
