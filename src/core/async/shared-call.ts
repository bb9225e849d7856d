import type { Signal } from "../types.js";
import { ignore } from "../util/values.js";
import { abortable, abortReason, onAbort } from "./signal.js";

/** One of those who share a call. Any of them may be asked to run it. */
export interface Caller {
  readonly signal: Signal | undefined;
  /** Whether this caller still wants the same work as the others. Asked when its turn has come. */
  canTakeOver(): boolean;
  /** Does the work again, for everyone. */
  takeOver(): unknown;
  /** Does the work for this caller only. */
  runAlone(): unknown;
  /** Called if this caller's run ends the call. Everyone gets what it returns or throws. */
  onResult(result: unknown): unknown;
  /** The same, for a run that failed. */
  onFailure(error: unknown): unknown;
}

interface Waiter {
  readonly caller: Caller;
  /** Gives the waiter its turn to run the work. */
  wake: () => void;
  /** Ends the wait, with what `outcome` returns or throws. */
  readonly leave: (outcome: () => unknown) => void;
}

/**
 * Work that several callers wait for. A caller whose signal aborts stops waiting, and is forgotten.
 * If a run fails after the signal of its caller has aborted, one of the waiters runs it again.
 */
export class SharedCall {
  /** Settles when the call has ended, however many runs that took. */
  readonly outcome: Promise<unknown>;
  /** The caller whose run is under way, or was the last. */
  #runner: Caller;
  #waiters: Waiters | undefined;
  /** Why the last run failed. */
  #error: unknown;
  /** Settles `outcome`. It is set once the first run has failed. */
  #end: (outcome: Promise<unknown>) => void = ignore;
  #isTakingOver = false;

  /** `run` is the work that `caller` has begun. To wait for it, that caller joins like any other. */
  constructor(caller: Caller, run: PromiseLike<unknown>) {
    this.#runner = caller;
    this.outcome = Promise.resolve(run).then(
      (result) => caller.onResult(result),
      (error: unknown) =>
        new Promise((resolve) => {
          this.#end = resolve;
          this.#afterFailure(error);
        }),
    );
  }

  /** Gives the call's outcome, or rejects with the reason of the caller's signal if that is first. */
  join(caller: Caller): unknown {
    // The work is calling itself, and cannot wait for itself.
    if (this.#isTakingOver) return caller.runAlone();
    const { signal } = caller;
    if (!signal && !this.#runner.signal) return this.outcome;

    const waiters = (this.#waiters ??= this.#watchOutcome(new Waiters()));
    return new Promise((resolve) => {
      let stopListening = ignore;
      const waiter: Waiter = {
        caller,
        wake: ignore,
        leave(outcome) {
          waiters.all.delete(waiter);
          stopListening();
          resolve(attempt(outcome));
        },
      };
      // Registered here, so that the turn runs in this caller's async context.
      void new Promise<void>((wake) => (waiter.wake = wake)).then(() => this.#takeTurn(waiter));
      waiters.add(waiter);
      stopListening = onAbort(signal, () =>
        waiter.leave(() => Promise.reject(abortReason(signal as Signal))),
      );
    });
  }

  /** One handler serves all waiters, because a handler cannot be removed when its waiter aborts. */
  #watchOutcome(waiters: Waiters): Waiters {
    const serveAll = (): void => {
      this.#waiters = undefined;
      for (const waiter of waiters.all) waiter.leave(() => this.outcome);
    };
    this.outcome.then(serveAll, serveAll);
    return waiters;
  }

  #afterFailure(error: unknown): void {
    this.#error = error;
    const next = this.#runner.signal?.aborted ? this.#waiters?.next() : undefined;
    if (next) next.wake();
    // The call ends in this same tick. Otherwise a caller could still join, and get another's abort.
    else this.#end(attempt(() => this.#runner.onFailure(error)));
  }

  #takeTurn(waiter: Waiter): void {
    const { caller } = waiter;
    if (!isReadyToRun(waiter)) return this.#afterFailure(this.#error);
    this.#runner = caller;
    this.#isTakingOver = true;
    const run = attempt(() => caller.takeOver());
    this.#isTakingOver = false;
    run.then(
      (result) => this.#end(attempt(() => caller.onResult(result))),
      (error: unknown) => this.#afterFailure(error),
    );
  }
}

/** Whether a waiter that has been woken can run the work. One that wants other work leaves. */
function isReadyToRun({ caller, leave }: Waiter): boolean {
  if (caller.signal?.aborted) return false;
  try {
    if (caller.canTakeOver()) return true;
    leave(() =>
      abortable(
        attempt(() => caller.runAlone()),
        caller.signal,
      ),
    );
  } catch (error) {
    leave(() => Promise.reject(error));
  }
  return false;
}

/** Calls `step` now, and gives its outcome as a promise. */
function attempt(step: () => unknown): Promise<unknown> {
  return new Promise((resolve) => resolve(step()));
}

/** The waiters of one call, and the order of their turns. */
class Waiters {
  readonly all = new Set<Waiter>();
  /** Those without a signal go first, because nothing cuts their run short. */
  readonly #patient: Waiter[] = [];
  /** Those who were waiting when this round began. Later arrivals cannot get ahead of them. */
  #round: Waiter[] = [];

  add(waiter: Waiter): void {
    this.all.add(waiter);
    if (!waiter.caller.signal) this.#patient.push(waiter);
  }

  /** Within a round the newest goes first, because it is likely to have the most time left. */
  next(): Waiter | undefined {
    return this.#patient.shift() ?? this.#nextInRound() ?? this.#beginRound();
  }

  #beginRound(): Waiter | undefined {
    this.#round = [...this.all];
    return this.#nextInRound();
  }

  #nextInRound(): Waiter | undefined {
    let waiter = this.#round.pop();
    while (waiter?.caller.signal?.aborted) waiter = this.#round.pop();
    return waiter;
  }
}
