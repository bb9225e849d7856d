import { isIgnorable, markIgnorable } from "../core/ignorable.js";
import { notify } from "../core/notify.js";

/** How a call ended: with a result, or with an error. */
export type Outcome =
  | { readonly failed: false; readonly result: unknown }
  | { readonly failed: true; readonly error: unknown };

/**
 * Runs a call and tells `onEnd` how it ended, which for a native promise is when that settles. Any
 * other thenable is handed back untouched, for `then` would start a query builder's query.
 */
export function observe(run: () => unknown, onEnd: (outcome: Outcome) => unknown): unknown {
  const succeed = (result: unknown): unknown => {
    notify(() => onEnd({ failed: false, result }));
    return result;
  };
  const fail = (error: unknown): never => {
    notify(() => onEnd({ failed: true, error }));
    throw error;
  };

  let result: unknown;
  try {
    result = run();
  } catch (error) {
    fail(error);
  }
  if (!isNativePromise(result)) return succeed(result);

  // The caller gets a new promise, so that a rejection which it ignores is still reported as such.
  const source = result;
  const observed: Promise<unknown> = source.then(succeed, (error: unknown) => {
    if (hasExtras || isIgnorable(source)) markIgnorable(observed);
    return fail(error);
  });
  // Unless the promise has properties of its own, such as `cancel`, which a new one would lack.
  const hasExtras = Object.keys(source).length > 0;
  return hasExtras ? source : observed;
}

function isNativePromise(value: unknown): value is Promise<unknown> {
  try {
    return value instanceof Promise && Object.getPrototypeOf(value) === Promise.prototype;
  } catch {
    // A revoked proxy throws at any question.
    return false;
  }
}
