import { isOutage } from "../../core/async/classify-error.js";
import { settle } from "../../core/async/settle.js";
import { abortable } from "../../core/async/signal.js";
import type { Signal } from "../../core/types.js";
import { identity, ignore, isThenable } from "../../core/util/values.js";
import { isYounger, type Timestamped, type Freshness } from "./freshness.js";

/** One call's run of the method. If it is started, all who ask for the same key wait for it. */
export interface Load {
  readonly signal: Signal | undefined;
  /** Not yet set while the method's synchronous part runs, and never if that is all of it. */
  promise?: Promise<unknown>;
  /** Runs the method. */
  run(): unknown;
  /** Makes the whole call anew, from its key on. */
  callAgain(): unknown;
  /** Takes the result, and what a hit should return for it. The load waits for what it returns. */
  arrived(result: unknown, answer: unknown): Promise<void> | undefined;
  /** Called when the load is no longer the slot's, however it went. */
  ended(): void;
}

/** What is known of one key. Clearing `load` keeps that load's result from being stored. */
export interface Slot extends Timestamped {
  load: Load | undefined;
}

/** Answers one call from a slot: with a fresh result, a stale one, or that of a shared load. */
export function getOrLoad(slot: Slot, freshness: Freshness, load: Load): unknown {
  const { value } = slot;
  if (isYounger(slot, freshness.fresh)) return value;
  if (isYounger(slot, freshness.whileRevalidating)) {
    if (!slot.load) void settle(() => startLoad(slot, load), ignore, ignore);
    return value;
  }

  if (!isYounger(slot, freshness.ifError)) return awaitLoad(slot, load);
  return settle(
    () => awaitLoad(slot, load),
    identity,
    (error) => {
      if (isYounger(slot, freshness.ifError) && isOutage(error, load.signal)) return slot.value;
      throw error;
    },
  );
}

/** Runs a load as the slot's own. */
export function startLoad(slot: Slot, load: Load): unknown {
  slot.load = load;
  let result: unknown;
  try {
    result = load.run();
  } catch (error) {
    fail(slot, load, error);
  }
  if (!isThenable(result)) return succeed(slot, load, result);
  return (load.promise = Promise.resolve(result).then(
    (value) => succeed(slot, load, value),
    (error: unknown) => fail(slot, load, error),
  ));
}

function succeed(slot: Slot, load: Load, result: unknown): unknown {
  if (slot.load !== load) return result;
  slot.load = undefined;
  try {
    return load.arrived(result, load.promise ?? result)?.then(() => result) ?? result;
  } finally {
    load.ended();
  }
}

function fail(slot: Slot, load: Load, error: unknown): never {
  if (slot.load === load) slot.load = undefined;
  load.ended();
  throw error;
}

function awaitLoad(slot: Slot, own: Load): unknown {
  const outcome = slot.load ? joinLoad(slot.load, own) : startLoad(slot, own);
  return own.signal && outcome instanceof Promise ? abortable(outcome, own.signal) : outcome;
}

function joinLoad({ promise, signal }: Load, own: Load): unknown {
  // The method is calling itself with the same key, and cannot wait for itself.
  if (!promise) return own.run();
  if (!signal) return promise;
  return promise.catch((error: unknown) => {
    // One caller's abort is no reason for the others to fail.
    if (signal.aborted && !own.signal?.aborted) return own.callAgain();
    throw error;
  });
}
