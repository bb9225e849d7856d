import { isOutage } from "../core/faults.js";
import { settle } from "../core/settle.js";
import { abortable } from "../core/signal.js";
import type { Signal } from "../core/types.js";
import { identity, ignore } from "../core/values.js";
import { isYounger, type Dated, type Freshness } from "./freshness.js";

/** One run of the method, which all who ask for the same key wait for. */
export interface Load {
  /** The signal of the caller who began it. */
  readonly signal: Signal | undefined;
  /** Not yet set while the method's synchronous part runs. */
  promise: Promise<unknown> | undefined;
}

/** What is known of one key. Clearing `load` keeps that load's result from being stored. */
export interface Slot extends Dated {
  load: Load | undefined;
}

/** What a load needs from the cache that it fills. */
export interface Loader {
  readonly signal: Signal | undefined;
  /** Runs the method. */
  run(): unknown;
  /** Takes the result, and what a hit should return for it. The load waits for what it returns. */
  arrived(result: unknown, answer: unknown): unknown;
  /** Called when the load is no longer the slot's, however it went. */
  ended(): void;
}

/** Answers one call from a slot: with a fresh result, a stale one, or that of a shared load. */
export function serve(
  slot: Slot,
  freshness: Freshness,
  loader: Loader,
  callAgain: () => unknown,
): unknown {
  const { value } = slot;
  if (isYounger(slot, freshness.fresh)) return value;
  if (isYounger(slot, freshness.whileRevalidating)) {
    if (!slot.load) void settle(() => startLoad(slot, loader), ignore, ignore);
    return value;
  }

  const wait = (): unknown => {
    const outcome = slot.load ? joinLoad(slot.load, loader, callAgain) : startLoad(slot, loader);
    return outcome instanceof Promise ? abortable(outcome, loader.signal) : outcome;
  };
  if (!isYounger(slot, freshness.ifError)) return wait();
  return settle(wait, identity, (error) => {
    if (isYounger(slot, freshness.ifError) && isOutage(error, loader.signal)) return slot.value;
    throw error;
  });
}

/** Makes a new load the slot's own, in place of any other. */
export function startLoad(slot: Slot, loader: Loader): unknown {
  const load: Load = { signal: loader.signal, promise: undefined };
  slot.load = load;

  const outcome = settle(
    () => loader.run(),
    (result) => {
      if (slot.load !== load) return result;
      slot.load = undefined;
      try {
        const stored = loader.arrived(result, load.promise ?? result);
        return stored instanceof Promise ? stored.then(() => result) : result;
      } finally {
        loader.ended();
      }
    },
    (error) => {
      if (slot.load === load) slot.load = undefined;
      loader.ended();
      throw error;
    },
  );
  if (outcome instanceof Promise) load.promise = outcome;
  return outcome;
}

function joinLoad({ promise, signal }: Load, loader: Loader, callAgain: () => unknown): unknown {
  // The method is calling itself with the same key, and cannot wait for itself.
  if (!promise) return loader.run();
  if (!signal) return promise;
  return promise.catch((error: unknown) => {
    // One caller's abort is no reason for the others to fail.
    if (signal.aborted && !loader.signal?.aborted) return callAgain();
    throw error;
  });
}
