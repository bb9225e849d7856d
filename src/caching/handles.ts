import { handleKey } from "../core/handles.js";
import type { Entry, Memo } from "./memo.js";
import type { Loader } from "./serve.js";

/** What `@memoize` lends to `cacheOf` and `@invalidates`. */
export interface Memoized {
  memoOf(self: object): Memo;
  /** A call's key, or `undefined` if its arguments cannot be read. */
  keyOf(self: object, args: unknown[]): readonly unknown[] | undefined;
  /** What fills an entry with the result of `run`. */
  loaderOf(self: object, entry: Entry, args: unknown[], run: () => unknown): Loader;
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
