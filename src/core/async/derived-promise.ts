import { isFunction } from "../util/values.js";

/** Under this key a promise may carry a function, which hears of each promise derived from it. */
export const ON_DERIVED = /* @__PURE__ */ Symbol.for("bedeck.onDerived");

/** Lets a promise pass its manners on to one that stands in for it, as a debounced call's does. */
export function linkDerived<Value>(source: unknown, derived: Promise<Value>): Promise<Value> {
  const onDerived = source instanceof Promise && ON_DERIVED in source && source[ON_DERIVED];
  if (isFunction(onDerived)) onDerived(derived);
  return derived;
}
