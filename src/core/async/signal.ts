import type { Signal } from "../types.js";
import { notify } from "../util/notify.js";
import { ignore, isPlainObject, read } from "../util/values.js";

/**
 * A call's signal: the first `AbortSignal` among its arguments, or at `.signal` of a plain object.
 *
 * @example
 * const prompt = wrapAsyncMethod("prompt", (method) =>
 *   function (...args) {
 *     throwIfAborted(signalOf(args));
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
    // A throwing getter or a revoked proxy must fail in the method, and not here.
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

/** Throws the signal's reason if it has aborted. Unlike the signal's own method, it works in React Native. */
export function throwIfAborted(signal?: Signal): void {
  if (signal?.aborted) throw abortReason(signal);
}

/** Our listeners for one signal, and the one function that the signal itself knows. */
interface Listeners {
  readonly all: Set<() => void>;
  readonly callAll: () => void;
}

// One listener per signal: Node warns at the eleventh, and takes linear time to add each.
const listenersBySignal = /* @__PURE__ */ new WeakMap<Signal, Listeners>();

function listenersOf(signal: Signal): Listeners {
  const known = listenersBySignal.get(signal);
  if (known) return known;
  const all = new Set<() => void>();
  const listeners = { all, callAll: () => all.forEach((each) => each()) };
  listenersBySignal.set(signal, listeners);
  return listeners;
}

/** Calls `listener` when the signal aborts, at once if it has. Returns a way to stop listening. */
export function onAbort(signal: Signal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return ignore;

  const { all, callAll } = listenersOf(signal);
  if (all.size === 0) signal.addEventListener("abort", callAll, { once: true });
  all.add(listener);
  return () => {
    if (all.delete(listener) && all.size === 0) signal.removeEventListener("abort", callAll);
  };
}

/**
 * Waits for a promise until the signal aborts, and then rejects with its reason. `cancel` is called
 * at that moment, to give up whatever was being waited for. No listener is left on the signal.
 *
 * @example
 * const user = await abortable(db.user("42"), AbortSignal.timeout(1000));
 */
export function abortable<Value>(
  pending: PromiseLike<Value>,
  signal?: Signal,
  cancel: () => void = ignore,
): Promise<Value> {
  const promise = Promise.resolve(pending);
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => {
      notify(cancel);
      reject(abortReason(signal));
    });
    // V8 finds an error's async callers only along a chain in which each promise has one handler.
    const stopped = promise.then(
      (value) => {
        stop();
        return value;
      },
      (error: unknown) => {
        stop();
        throw error;
      },
    );
    stopped.then(resolve, reject);
  });
}
