import { linkDerived } from "../core/stack/derived-promise.js";
import type { Method } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { ignore, read } from "../core/util/values.js";

/** Is called when a call ends. `outcome` is its error if it failed, and else its result. */
export type EndListener = (failed: boolean, outcome: unknown) => unknown;

/** A generator, sync or async. */
type Steps = Record<"next" | "return" | "throw", Method>;

/**
 * Calls a method and tells `onEnd`, once, how it ended: for a native promise when that settles, and
 * for a generator when that finishes. Any other thenable is handed back untouched, because `then`
 * would start a query builder's query.
 */
export function watchCall(
  method: Method,
  self: object,
  args: unknown[],
  onEnd: EndListener,
): unknown {
  let result: unknown;
  try {
    result = method.apply(self, args);
  } catch (error) {
    end(onEnd, true, error);
  }
  const kind = kindOf(result);
  if (kind === "generator") return followGenerator(result as Steps, onEnd);
  if (kind === "other") return end(onEnd, false, result);

  const promise = result as Promise<unknown>;
  // The caller gets a new promise, so that a rejection which it ignores is still reported as such.
  const observed = linkDerived(
    promise,
    promise.then(
      (value) => end(onEnd, false, value),
      (error: unknown) => end(onEnd, true, error),
    ),
  );
  if (Object.keys(promise).length === 0) return observed;
  // But a new one would lack this one's own properties, such as `cancel`.
  observed.catch(ignore);
  return promise;
}

/** Tells the listener, and then returns or throws the outcome. */
function end(onEnd: EndListener, failed: boolean, outcome: unknown): unknown {
  notify(() => onEnd(failed, outcome));
  if (failed) throw outcome;
  return outcome;
}

/**
 * Makes a stand-in that forwards each step at once, and so in the async context of its reader. A
 * generator function around it would not do: it never runs if it is closed before its first step.
 */
function followGenerator(generator: Steps, onEnd: EndListener): Steps {
  const standIn = Object.create(generator) as Steps;
  let hasEnded = false;
  const onStep: EndListener = (failed, step) => {
    if (hasEnded || !(failed || read(step, "done"))) return undefined;
    hasEnded = true;
    return onEnd(failed, failed ? step : read(step, "value"));
  };
  for (const name of ["next", "return", "throw"] as const) {
    standIn[name] = (...args) => watchCall(generator[name], generator, args, onStep);
  }
  return standIn;
}

function kindOf(value: unknown): "promise" | "generator" | "other" {
  try {
    // By its prototype, because a promise has no tag in React Native.
    if (value instanceof Promise && Object.getPrototypeOf(value) === Promise.prototype) {
      return "promise";
    }
    const tag = (value as Partial<Promise<unknown>> | undefined)?.[Symbol.toStringTag];
    return tag === "Generator" || tag === "AsyncGenerator" ? "generator" : "other";
  } catch {
    // A revoked proxy throws whatever is done to it.
    return "other";
  }
}
