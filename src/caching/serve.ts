import { isOutage } from "../core/faults.js";
import { settle } from "../core/settle.js";
import { abortable } from "../core/signal.js";
import type { Signal } from "../core/types.js";
import { identity, ignore, isThenable } from "../core/values.js";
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
  /** Makes the whole call anew, from its key on. */
  callAgain(): unknown;
  /** Takes the result, and what a hit should return for it. The load waits for what it returns. */
  arrived(result: unknown, answer: unknown): Promise<void> | undefined;
  /** Called when the load is no longer the slot's, however it went. */
  ended(): void;
}

/** Answers one call from a slot: with a fresh result, a stale one, or that of a shared load. */
export function serve(slot: Slot, freshness: Freshness, loader: Loader): unknown {
  const { value } = slot;
  if (isYounger(slot, freshness.fresh)) return value;
  if (isYounger(slot, freshness.whileRevalidating)) {
    if (!slot.load) void settle(() => startLoad(slot, loader), ignore, ignore);
    return value;
  }

  if (!isYounger(slot, freshness.ifError)) return awaitLoad(slot, loader);
  return settle(
    () => awaitLoad(slot, loader),
    identity,
    (error) => {
      if (isYounger(slot, freshness.ifError) && isOutage(error, loader.signal)) return slot.value;
      throw error;
    },
  );
}

/** Makes a new load the slot's own. */
export function startLoad(slot: Slot, loader: Loader): unknown {
  const load: Load = { signal: loader.signal, promise: undefined };
  slot.load = load;
  let result: unknown;
  try {
    result = loader.run();
  } catch (error) {
    fail(slot, load, loader, error);
  }
  if (!isThenable(result)) return succeed(slot, load, loader, result);
  return (load.promise = Promise.resolve(result).then(
    (value) => succeed(slot, load, loader, value),
    (error: unknown) => fail(slot, load, loader, error),
  ));
}

function succeed(slot: Slot, load: Load, loader: Loader, result: unknown): unknown {
  if (slot.load !== load) return result;
  slot.load = undefined;
  try {
    return loader.arrived(result, load.promise ?? result)?.then(() => result) ?? result;
  } finally {
    loader.ended();
  }
}

function fail(slot: Slot, load: Load, loader: Loader, error: unknown): never {
  if (slot.load === load) slot.load = undefined;
  loader.ended();
  throw error;
}

function awaitLoad(slot: Slot, loader: Loader): unknown {
  const outcome = slot.load ? joinLoad(slot.load, loader) : startLoad(slot, loader);
  return loader.signal && outcome instanceof Promise ? abortable(outcome, loader.signal) : outcome;
}

function joinLoad({ promise, signal }: Load, loader: Loader): unknown {
  // The method is calling itself with the same key, and cannot wait for itself.
  if (!promise) return loader.run();
  if (!signal) return promise;
  return promise.catch((error: unknown) => {
    // One caller's abort is no reason for the others to fail.
    if (signal.aborted && !loader.signal?.aborted) return loader.callAgain();
    throw error;
  });
}
