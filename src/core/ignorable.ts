import { defineHidden, ignore } from "./values.js";

const IGNORABLE = /* @__PURE__ */ Symbol.for("bedeck.ignorable");

/** Lets a promise reject unheard: its caller may not know that there is a promise at all. */
export function markIgnorable(promise: Promise<unknown>): void {
  defineHidden(promise, IGNORABLE, true).catch(ignore);
}

export function isIgnorable(promise: Promise<unknown>): boolean {
  return IGNORABLE in promise;
}
