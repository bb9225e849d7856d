import { type Caller, SharedCall } from "../../core/async/shared-call.js";
import { signalOf } from "../../core/async/signal.js";
import { emitError } from "../../core/decorator/emit.js";
import { culpritOf } from "../../core/errors/mistake.js";
import { isGone, isOutage, isTimeout } from "../../core/errors/outage.js";
import { answerIn, failureIn } from "../../core/stack/substitute.js";
import type { Method, Signal } from "../../core/types.js";
import { notify } from "../../core/util/notify.js";
import { ignore, isThenable } from "../../core/util/values.js";
import { detachSignal } from "./detach-signal.js";
import { isUsable } from "./freshness.js";
import { deadlineOf, type Policy } from "./policy.js";
import {
  hasLoad,
  isOverdue,
  isSlotOf,
  type Load,
  markStarted,
  markStarting,
  patienceAfter,
  removeLoad,
  type Slot,
  STARTING,
} from "./slot.js";

/** Milliseconds from a failed refresh to the next. */
const REFRESH_PAUSE = 1000;

/** One call that found no fresh result. Its steps follow each other from top to bottom. */
export class Miss implements Caller {
  /** Read before the method runs, because that may add a signal to an argument, or remove one. */
  readonly signal: Signal | undefined;
  readonly #policy: Policy;
  readonly #slot: Slot;
  readonly #self: object;
  readonly #args: unknown[];
  readonly #calledAt: number;
  readonly #deadline: number;
  /** The load that this call has begun or joined. */
  #load: Load | undefined;
  #origin: Load["origin"] = "call";

  constructor(
    policy: Policy,
    slot: Slot,
    self: object,
    args: unknown[],
    calledAt = policy.now(),
    deadline = deadlineOf(policy),
  ) {
    this.signal = signalOf(args);
    this.#policy = policy;
    this.#slot = slot;
    this.#self = self;
    this.#args = args;
    this.#calledAt = calledAt;
    this.#deadline = deadline;
  }

  // 1. Serve a stale result, join a load, or begin one.

  answer(): unknown {
    const slot = this.#slot;
    const newest = slot.loads?.at(-1);
    const pending = this.#hasHung(newest) ? undefined : newest;

    if (this.#hasStale(this.#policy.staleWhileRevalidate) && !slot.isSuspect) {
      const stale = slot.value;
      if (!pending && performance.now() >= (slot.refreshAt ?? 0)) this.#refresh();
      this.#policy.observe("stale", this.#self);
      return stale;
    }

    try {
      // A pending refresh is not joined: it may have hung, and no caller's deadline would tell.
      if (pending === undefined || (pending !== STARTING && pending.origin === "refresh")) {
        const result = this.begin("call", this.#policy.load);
        return this.#load ? this.#wait(this.#load) : result;
      }
      this.#policy.observe("joined", this.#self);
      // The method is calling itself with the same key, and cannot wait for itself.
      if (pending === STARTING) return this.runAlone();
      this.#load = pending;
      const timesOutAfter = Math.max(this.#calledAt - pending.startedAt, 0) + this.#deadline;
      pending.deadline = Math.min(pending.deadline, timesOutAfter);
      return this.#wait(pending);
    } catch (thrown) {
      return this.#recover(thrown);
    }
  }

  #hasHung(load: Load | typeof STARTING | undefined): boolean {
    if (load === undefined || load === STARTING) return false;
    return this.#policy.replacesHungLoads && isOverdue(load, this.#calledAt);
  }

  /** Loads in the background, for a caller who has been given the stale result. */
  #refresh(): void {
    const policy = this.#policy;
    const self = this.#self;
    const { args, stopFollowing } = detachSignal(this.#args);
    const done = (async () => {
      try {
        await new Miss(policy, this.#slot, self, args, this.#calledAt, this.#deadline).begin(
          "refresh",
          policy.load,
        );
      } catch (thrown) {
        const failure = failureIn(thrown);
        const culprit = culpritOf(thrown);
        if (culprit) policy.reportOnce(culprit, thrown, self);
        // The method failed and the cache did not, so without `onError` nothing goes to the console.
        else if (failure) policy.report(failure.error, self, policy.onError ? undefined : ignore);
      }
      stopFollowing();
    })();
    notify(() => policy.waitUntil?.call(self, done));
  }

  // 2. Run the method, and wait for it. If its caller aborts, a waiter takes over.

  /** Runs `method` to fill the slot, and gives what comes of it. */
  begin(origin: Load["origin"], method: Method): unknown {
    const policy = this.#policy;
    const slot = this.#slot;
    const last = slot.loads?.at(-1);
    this.#origin = origin;
    markStarting(slot);
    // Only now, because the observer may invalidate the key, and that must overtake the load.
    if (origin === "call") policy.observe("miss", this.#self);

    let result: unknown;
    try {
      result = method.apply(this.#self, this.#args);
    } catch (error) {
      return this.onFailure(error);
    }
    if (!isThenable(result)) return this.onResult(result);

    this.#load = {
      shared: new SharedCall(this, result),
      origin,
      startedAt: this.#calledAt,
      ranAt: policy.now(),
      deadline: this.#deadline,
      patience: this.#hasHung(last) ? patienceAfter(last as Load) : 1,
    };
    markStarted(slot, this.#load);
    return this.#load.shared.outcome;
  }

  #wait(load: Load): unknown {
    const { signal } = this;
    const hadTimeLeft = signal?.aborted === false;
    const outcome = load.shared.join(this);
    // Most callers can share the load's own promise. That of a `set` has a handler already, which
    // would hide a rejection that its caller ignores.
    const needsOwn = signal || load.origin === "set" || this.#mayRecover();
    if (!needsOwn || !(outcome instanceof Promise)) return outcome;

    return outcome.catch((thrown: unknown) => {
      // This caller timed out, which tells how long callers are willing to wait for the load.
      if (hadTimeLeft && isTimeout(signal.reason)) {
        const waited = this.#policy.now() - Math.min(load.startedAt, this.#calledAt);
        load.deadline = Math.min(load.deadline, waited);
      }
      return this.#recover(thrown);
    });
  }

  canTakeOver(): boolean {
    return isSlotOf(this.#policy, this.#slot, this.#self, this.#args);
  }

  takeOver(): unknown {
    if (this.#load) this.#load.startedAt = this.#load.ranAt = this.#policy.now();
    return this.#policy.load.apply(this.#self, this.#args);
  }

  runAlone(): unknown {
    return this.#policy.runUncached(this.#self, this.#args);
  }

  // 3. Keep the result or drop the old one, unless an invalidation or a newer result came first.

  onResult(result: unknown): unknown {
    const policy = this.#policy;
    const slot = this.#slot;
    let ttl: number | undefined;
    try {
      if (this.#isCurrent() && this.#hasChangedInBackground()) this.#abandon();
      if (this.#isCurrent()) ttl = policy.ttlOf(result, this.#self, this.#args);
    } catch (error) {
      return this.onFailure(error);
    }
    // Asked again, because `whenResult` and `ttl` may invalidate the key.
    if (!this.#isCurrent()) return result;

    removeLoad(slot, this.#load ?? STARTING, true);
    if (slot.refreshAt) slot.refreshAt = 0;
    if (slot.isSuspect) slot.isSuspect = false;
    const value = this.#load ? this.#load.shared.outcome : result;
    const at = policy.ttl === Infinity ? undefined : Date.now();
    const written =
      ttl === undefined ? slot.drop(this.#self) : slot.keep({ value, at, ttl }, result, this.#self);
    slot.release();
    return written ? written.then(() => result) : result;
  }

  onFailure(error: unknown): unknown {
    if (!this.#isCurrent()) throw error;
    const slot = this.#slot;
    const isNotFound = isGone(error);
    removeLoad(slot, this.#load ?? STARTING, isNotFound);
    const dropped = isNotFound ? slot.drop(this.#self) : undefined;
    if (!isNotFound && this.#origin === "refresh") {
      slot.refreshAt = performance.now() + REFRESH_PAUSE;
    }
    slot.release();
    if (!dropped) throw error;
    return dropped.then(() => Promise.reject(error));
  }

  /** The caller of a refresh has gone on, and may have changed an argument before the method read it. */
  #hasChangedInBackground(): boolean {
    return this.#load?.origin === "refresh" && !this.canTakeOver();
  }

  #abandon(): void {
    removeLoad(this.#slot, this.#load as Load, false);
    this.#slot.release();
  }

  #isCurrent(): boolean {
    return hasLoad(this.#slot, this.#load ?? STARTING);
  }

  // 4. After a failure, give a stale result, or else the answer of a `@fallback` below.

  #recover(thrown: unknown): unknown {
    const failure = failureIn(thrown);
    const hasStale = this.#hasStale(this.#policy.staleIfError);
    if (failure && hasStale && isOutage(failure.error, this.signal)) {
      const stale = this.#slot.value;
      emitError(this.#policy.member, this.#self, "stale-on-error", failure.error);
      // The stale result would hide a mistake. One that a `@fallback` has met is reported already.
      const culprit = culpritOf(thrown);
      if (culprit) this.#policy.reportOnce(culprit, thrown, this.#self);
      return stale;
    }
    return answerIn(thrown);
  }

  #mayRecover(): boolean {
    return this.#policy.hasFallback || this.#hasStale(this.#policy.staleIfError);
  }

  #hasStale(window: number): boolean {
    return window > 0 && isUsable(this.#slot, window);
  }
}
