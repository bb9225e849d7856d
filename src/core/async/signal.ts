import type { Signal } from "../types.js";
import { ignore, isPlainObject, read } from "../util/values.js";

/**
 * A call's signal: the first `AbortSignal` among its arguments, or at `.signal` of a plain object.
 *
 * @example
 * const abortable = wrapAsyncMethod("abortable", (method) =>
 *   function (...args) {
 *     signalOf(args)?.throwIfAborted();
 *     return method.apply(this, args);
 *   });
 */
export function signalOf(args: readonly unknown[]): Signal | undefined {
  for (const argument of args) {
    const signal = signalIn(argument);
    if (signal) return signal;
  }
  return undefined;
}

export function signalIn(argument: unknown): Signal | undefined {
  if (typeof argument !== "object" || argument === null) return undefined;
  try {
    const candidate = isPlainObject(argument) ? argument.signal : argument;
    return isSignal(candidate) ? candidate : undefined;
  } catch {
    // A throwing getter or a revoked proxy is for the method to run into, not for us.
    return undefined;
  }
}

/** The tag finds a polyfill's signals, and those of another realm. */
function isSignal(value: unknown): value is Signal {
  return value instanceof AbortSignal || read(value, Symbol.toStringTag) === "AbortSignal";
}

/** Why a signal aborted. React Native's signals have no `reason`, so an `AbortError` stands in. */
export function abortReason(signal: Signal): unknown {
  return signal.reason === undefined ? abortError("This operation was aborted.") : signal.reason;
}

/** An `AbortError` that needs no `DOMException`, which React Native lacks too. */
export function abortError(message: string): Error {
  return Object.assign(new Error(message), { name: "AbortError" });
}

/** Like `signal.throwIfAborted()`, which React Native lacks. */
export function throwIfAborted(signal: Signal | undefined): void {
  if (signal?.aborted) throw abortReason(signal);
}

// One listener per signal: Node warns at the eleventh, and takes linear time to add each.
const listenersOf = /* @__PURE__ */ new WeakMap<Signal, [Set<() => void>, () => void]>();

/** Calls `listener` when the signal aborts, at once if it has. Returns a way to stop listening. */
export function onAbort(signal: Signal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return ignore;

  const [all, callAll] = listenersOf.get(signal) ?? [
    new Set(),
    () => all.forEach((each) => each()),
  ];
  if (all.add(listener).size === 1) {
    listenersOf.set(signal, [all, callAll]);
    signal.addEventListener("abort", callAll, { once: true });
  }
  return () => {
    if (all.delete(listener) && all.size === 0) signal.removeEventListener("abort", callAll);
  };
}

/**
 * Waits for a promise until the signal aborts, and then rejects with its reason. `cancel` is called
 * at that moment, to give up whatever was being waited for.
 */
export function abortable<Value>(
  promise: Promise<Value>,
  signal: Signal | undefined,
  cancel: () => void = ignore,
): Promise<Value> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => {
      cancel();
      reject(abortReason(signal));
    });
    promise.then(stop, stop);
    promise.then(resolve, reject);
  });
}
