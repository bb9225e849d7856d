import { linkDerived } from "../core/async/derived-promise.js";
import { notify } from "../core/util/notify.js";
import { ignore } from "../core/util/values.js";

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
  const observed = linkDerived(result, result.then(succeed, fail));
  if (Object.keys(result).length === 0) return observed;
  // But a new one would lack this one's own properties, such as `cancel`.
  observed.catch(ignore);
  return result;
}

function isNativePromise(value: unknown): value is Promise<unknown> {
  try {
    return value instanceof Promise && Object.getPrototypeOf(value) === Promise.prototype;
  } catch {
    // A revoked proxy throws at any question.
    return false;
  }
}
