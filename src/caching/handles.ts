import { handleKey } from "../core/decorator/handles.js";
import type { LoadSettings } from "./memory/memo-load.js";
import type { MemoryCache } from "./memory/memory-cache.js";

/** What `@memoize` lends to `cacheOf` and `@invalidates`. */
export interface Memoized {
  cacheFor(self: object): MemoryCache;
  /** A call's key, or `undefined` if its arguments cannot be read. */
  keyOf(self: object, args: unknown[]): readonly unknown[] | undefined;
  readonly settings: LoadSettings;
}

/** What `@cached` lends to `storeOf` and `@invalidates`. */
export interface Stored {
  /** A call's key, or `undefined` if its arguments cannot be read. */
  keyOf(self: object, args: unknown[]): string | undefined;
  /** Rejects if the store failed. */
  delete(key: string | undefined): Promise<void>;
  report(self: object, error: unknown): void;
}

export const MEMOIZED = /* @__PURE__ */ handleKey<Memoized>("memoize");
export const STORED = /* @__PURE__ */ handleKey<Stored>("cached");
