import { isGone, isOutage, isTimeout } from "../../core/async/classify-error.js";
import { abortable, signalOf } from "../../core/async/signal.js";
import { isSubstitute, type Substitute } from "../../core/async/substitute.js";
import type { Signal } from "../../core/types.js";
import { notify } from "../../core/util/notify.js";
import { isThenable } from "../../core/util/values.js";
import { detachSignal } from "./detach-signal.js";
import { isUsable } from "./freshness.js";
import { addLoad, type Call, isOverdue, type Load, removeLoad } from "./slot.js";

/** Milliseconds from a failed refresh to the next. */
const REFRESH_PAUSE = 1000;

/** Answers a call that found no fresh result: with a stale one, or by a load, shared or its own. */
export function getOrLoad(call: Call): unknown {
  const { policy, slot, self } = call;
  const { staleWhileRevalidate } = policy;
  const newest = slot.loads?.at(-1);
  const pending = newest && !isOverdue(newest, call) ? newest : undefined;

  if (staleWhileRevalidate > 0 && isUsable(slot, staleWhileRevalidate)) {
    const stale = slot.value;
    if (!pending && performance.now() >= (slot.refreshAt ?? 0)) refresh(call);
    policy.observe("stale", self);
    return stale;
  }

  // A refresh that is still pending has had the whole stale window to finish.
  const shared = pending?.origin === "refresh" ? undefined : pending;
  try {
    const outcome = awaitLoad(call, shared);
    if (!(outcome instanceof Promise) || (policy.load === policy.method && !hasStale(call))) {
      return outcome;
    }
    return outcome.catch((thrown: unknown) => recover(call, thrown));
  } catch (thrown) {
    return recover(call, thrown);
  }
}

/** Answers a call whose load has failed: with a stale result, or else with a fallback's answer. */
function recover(call: Call, thrown: unknown): unknown {
  const failure = failureIn(thrown);
  if (failure && hasStale(call) && isOutage(failure.error, signalOf(call.args))) {
    return call.slot.value;
  }
  if (isSubstitute(thrown)) return thrown.answer;
  throw thrown;
}

function hasStale({ slot, policy }: Call): boolean {
  return policy.staleIfError > 0 && isUsable(slot, policy.staleIfError);
}

/** Waits for a shared load, or else for one of the call's own, until the call's signal aborts. */
function awaitLoad(call: Call, shared: Load | undefined): unknown {
  const load = shared ?? addLoad(call, "call");
  // Only now, since the observer may invalidate the key, and that must overtake the load.
  call.policy.observe(shared ? "joined" : "miss", call.self);
  const signal = shared ? signalOf(call.args) : load.signal;
  const outcome = shared ? join(call, shared, signal) : runLoad(call, load);
  if (!signal || !(outcome instanceof Promise)) return outcome;

  const hadTimeLeft = !signal.aborted;
  return abortable(outcome, signal, () => {
    if (!hadTimeLeft || !isTimeout(signal.reason)) return;
    load.deadline = Math.min(load.deadline, performance.now() - load.startedAt);
  });
}

function join({ policy, self, args }: Call, load: Load, signal: Signal | undefined): unknown {
  // The method is calling itself with the same key, and cannot wait for itself.
  if (!load.promise) return policy.method.apply(self, args);
  // The promise of a `set` has a handler already, which would hide a rejection that nobody hears.
  if (!load.signal && load.origin === "call") return load.promise;
  return load.promise.catch((error: unknown) => {
    // One caller's abort is no reason for the others to fail.
    if (load.signal?.aborted && !signal?.aborted) return policy.cached.apply(self, args);
    throw error;
  });
}

/** Loads in the background, for a caller who has been given the stale result. */
function refresh(call: Call): void {
  const { policy, self } = call;
  const { args, stopFollowing } = detachSignal(call.args);
  const detached = { ...call, args };
  const done = (async () => {
    try {
      await runLoad(detached, addLoad(detached, "refresh"));
    } catch (thrown) {
      const failure = failureIn(thrown);
      if (failure && policy.onError) policy.report(failure.error, self);
    }
    stopFollowing();
  })();
  notify(() => policy.waitUntil?.call(self, done));
}

/** Runs the method for a load, and keeps what comes of it. */
export function runLoad(call: Call, load: Load, method = call.policy.load): unknown {
  let result: unknown;
  try {
    result = method.apply(call.self, call.args);
  } catch (error) {
    return onFailure(call, load, error);
  }
  if (!isThenable(result)) return onResult(call, load, result);
  return (load.promise = Promise.resolve(result).then(
    (value) => onResult(call, load, value),
    (error: unknown) => onFailure(call, load, error),
  ));
}

function onResult(call: Call, load: Load, result: unknown): unknown {
  const { policy, keeper, slot } = call;
  let ttl: number | undefined;
  try {
    if (slot.loads?.includes(load)) ttl = policy.ttlOf(result, call.self, call.args);
  } catch (error) {
    return onFailure(call, load, error);
  }
  // An invalidation or a newer result has overtaken it.
  if (!slot.loads?.includes(load)) return result;

  removeLoad(slot, load, true);
  if (slot.refreshAt) slot.refreshAt = 0;
  const at = policy.ttl === Infinity ? undefined : Date.now();
  const written =
    ttl === undefined
      ? keeper.drop(call)
      : keeper.keep(call, { value: load.promise ?? result, at, ttl }, result);
  keeper.release(slot);
  return written ? written.then(() => result) : result;
}

function onFailure(call: Call, load: Load, error: unknown): Promise<never> {
  const { keeper, slot } = call;
  let dropped: Promise<void> | undefined;
  if (slot.loads?.includes(load)) {
    const isNotFound = isGone(error);
    removeLoad(slot, load, isNotFound);
    if (isNotFound) dropped = keeper.drop(call);
    else if (load.origin === "refresh") slot.refreshAt = performance.now() + REFRESH_PAUSE;
    keeper.release(slot);
  }
  if (!dropped) throw error;
  return dropped.then(() => Promise.reject(error));
}

/** The method's own error, also where a `@fallback` has answered in its place. */
function failureIn(thrown: unknown): Substitute["failure"] {
  return isSubstitute(thrown) ? thrown.failure : { error: thrown };
}
