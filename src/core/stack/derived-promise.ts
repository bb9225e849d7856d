import { isFunction } from "../util/values.js";

/** Under this key a promise may carry a function, which is called with each promise derived from it. */
export const ON_DERIVED = /* @__PURE__ */ Symbol.for("bedeck.onDerived");

/** Tells `source` of a promise made from it. A debounced call uses that to mark both as handled. */
export function linkDerived<Value>(source: unknown, derived: Promise<Value>): Promise<Value> {
  if (source instanceof Promise && ON_DERIVED in source) {
    const onDerived = source[ON_DERIVED];
    if (isFunction(onDerived)) onDerived(derived);
  }
  return derived;
}
