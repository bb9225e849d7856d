import { defineHidden, ignore, read } from "./values.js";

// The caller of a debounced `void` method does not know that there is a promise, and cannot catch
// its rejection. Such a promise carries this key, whose value says whether it may reject unheard.
const IGNORABLE = /* @__PURE__ */ Symbol.for("bedeck.ignorable");

/** Says that `markIgnorable` may yet be called on a promise. */
export function mayBecomeIgnorable<Value>(promise: Promise<Value>): Promise<Value> {
  return defineHidden(promise, IGNORABLE, false);
}

/** Lets a promise reject without that counting as an unhandled rejection. */
export function markIgnorable<Value>(promise: Promise<Value>): Promise<Value> {
  defineHidden(promise, IGNORABLE, true).catch(ignore);
  return promise;
}

/** Lets `derived` reject unheard whenever the promise that it follows may. */
export function follow<Value>(source: unknown, derived: Promise<Value>): Promise<Value> {
  if (!(source instanceof Promise && IGNORABLE in source)) return derived;
  source.catch(() => {
    if (read(source, IGNORABLE)) void markIgnorable(derived);
  });
  return mayBecomeIgnorable(derived);
}
