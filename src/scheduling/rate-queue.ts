import { onAbort, throwIfAborted } from "../core/async/signal.js";
import { startTimer } from "../core/async/timer.js";
import type { Signal } from "../core/types.js";
import { LinkedList, type Links } from "../core/util/linked-list.js";
import { ignore } from "../core/util/values.js";
import type { SlidingWindow } from "./sliding-window.js";
import type { WaitTimer } from "./time-wait.js";

/** The longest delay that `setTimeout` takes. A longer wait is made of several. */
export const MAX_DELAY = 0x7fff_ffff;

/** A call that waits for its turn. */
interface Waiter extends Links<Waiter> {
  /** Resumes the call, which then checks its signal, its place in the queue and the window. */
  wake: () => void;
}

/** A first-in, first-out queue for a `SlidingWindow`. Only the oldest waiter has a timer. */
export class RateQueue {
  readonly #waiters = new LinkedList<Waiter>();
  #cancelTimer = ignore;
  readonly #window: SlidingWindow;

  constructor(window: SlidingWindow) {
    this.#window = window;
  }

  /** The oldest waiter then looks at the window again, since its timer was set for the old rate. */
  setRate(max: number, window: number): void {
    if (this.#window.setRate(max, window)) this.#waiters.oldest?.wake();
  }

  /** How long a call that joined now would wait. */
  expectedWait(now: number): number {
    return this.#window.waitBehind(this.#waiters.size, now);
  }

  /**
   * Calls `start` when its turn has come, in the caller's async context. An abort gives the turn up.
   * `afterTimer` is called whenever this call has waited for the window.
   *
   * A call is counted in the same step in which it starts, and never ahead of time. So neither a
   * late timer nor a body that blocks the event loop can put too many starts into one window.
   */
  async run(
    start: () => Promise<unknown>,
    signal: Signal | undefined,
    timeWait?: WaitTimer,
    afterTimer = ignore,
  ): Promise<unknown> {
    const waiter: Waiter = { wake: ignore, older: undefined, newer: undefined };
    this.#waiters.push(waiter);
    const stopListening = onAbort(signal, () => {
      this.#leave(waiter);
      waiter.wake();
    });
    let endWait: ReturnType<WaitTimer>;
    try {
      while (!this.#takeTurn(waiter, afterTimer)) {
        endWait ??= timeWait?.();
        await new Promise<void>((resolve) => (waiter.wake = resolve));
        throwIfAborted(signal);
      }
    } finally {
      stopListening();
      this.#leave(waiter);
    }
    endWait?.();
    return await start();
  }

  isIdle(now: number): boolean {
    return this.#waiters.size === 0 && this.#window.isIdle(now);
  }

  /** Counts the call if it may start now. If only the window is in its way, sets a timer for it. */
  #takeTurn(waiter: Waiter, afterTimer: () => void): boolean {
    if (waiter !== this.#waiters.oldest) return false;
    const wait = this.#window.take(performance.now());
    if (wait === 0) return true;
    this.#cancelTimer();
    this.#cancelTimer = startTimer(Math.min(Math.ceil(wait), MAX_DELAY), () => {
      afterTimer();
      waiter.wake();
    });
    return false;
  }

  #leave(waiter: Waiter): void {
    const wasOldest = waiter === this.#waiters.oldest;
    this.#waiters.remove(waiter);
    if (!wasOldest) return;
    this.#cancelTimer();
    this.#cancelTimer = ignore;
    this.#waiters.oldest?.wake();
  }
}
