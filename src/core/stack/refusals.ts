import { defineHidden, isObject, read } from "../util/values.js";
import type { Notes } from "./notes.js";

// If a decorator below `@invalidates` turns a call away, the body has not run, and nothing is dropped.
// But the body may also call other guarded methods, and fail with their refusal after it has written.
// To tell the two apart, a refusal carries a mark for the part of the stack that made it.

const REFUSED_BY = /* @__PURE__ */ Symbol.for("bedeck.refusedBy");

/** The mark of the decorators that have been applied to a member since its last `@invalidates`. */
export function refusalMark(notes: Notes): object {
  return (notes.refusalMark ??= {});
}

export function markRefusal(error: object, mark: object): void {
  defineHidden(error, REFUSED_BY, mark);
}

export function isRefusal(error: unknown, mark: object): boolean {
  return read(error, REFUSED_BY) === mark;
}

/** Takes the mark off, because a body has run: in an earlier attempt, or to make the refused call. */
export function afterRun(error: unknown): unknown {
  if (isObject(error)) Reflect.deleteProperty(error, REFUSED_BY);
  return error;
}
