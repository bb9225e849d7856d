import { defineHidden, read } from "../util/values.js";

// `@invalidates` drops nothing if it is sure that the body has not run. A refusal alone does not show
// that: a retry or a batch may have got through on another try, and the body may have called a guarded
// method. So the lowest decorator that can refuse also counts the calls that it accepts.

/** The calls that a member's lowest guard or limit has accepted, whose bodies have begun or may yet. */
export interface Accepted {
  count: number;
}

const REFUSED_BY = /* @__PURE__ */ Symbol.for("bedeck.refusedBy");

/** Marks an error as a refusal by one of the decorators of the member that has this count. */
export function markRefusal(error: object, accepted: Accepted): void {
  defineHidden(error, REFUSED_BY, accepted);
}

export function isRefusal(error: unknown, accepted: Accepted): boolean {
  return read(error, REFUSED_BY) === accepted;
}
