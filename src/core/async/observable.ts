import type { Member } from "../decorator/member.js";
import { isFunction } from "../util/values.js";
import { warnOnce } from "../util/warn-once.js";

const PROBLEM =
  "it returned an Observable, which counts as an instant success. Return firstValueFrom(...) of it.";

/**
 * For a decorator that acts on how a call ends. An Observable is returned before its work begins, so
 * it always looks like a success. The function warns of the first result that is one.
 */
export function observableWarning(member: Member): (result: unknown, self: object) => void {
  const warn = warnOnce(member);
  return (result, self) => {
    if (isObservable(result)) warn("observable", PROBLEM, self);
  };
}

function isObservable(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  try {
    const { observable = "@@observable" } = Symbol as { observable?: symbol };
    const isMarked = observable in value || "@@observable" in value;
    return isMarked && "subscribe" in value && isFunction(value.subscribe);
  } catch {
    // A revoked proxy must fail in the caller's code, and not here.
    return false;
  }
}
