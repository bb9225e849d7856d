import { handleKey } from "../core/stack/handles.js";
import type { Key } from "./keys/key-tokens.js";
import type { Miss } from "./loading/miss.js";
import type { Policy } from "./loading/policy.js";
import type { MemoryCache } from "./memory/memory-cache.js";

/** What `cacheOf` and `@invalidates` need of a `@memoize`. */
export interface Memoized {
  readonly policy: Policy;
  cacheFor(self: object): MemoryCache;
  /** Prepares a call to fill the entry under a key. */
  missFor(self: object, args: unknown[], key: Key, cache: MemoryCache): Miss;
}

/** What `storeOf` and `@invalidates` need of a `@cached`. */
export interface Stored {
  readonly policy: Policy;
  /** Finds a call's store and key now. The function deletes its result, and rejects if the store failed. */
  prepareDelete(self: object, args: unknown[]): () => Promise<void>;
}

export const MEMOIZED = /* @__PURE__ */ handleKey<Memoized>("memoize.4");
export const STORED = /* @__PURE__ */ handleKey<Stored>("cached.3");
