import { abortReason, onAbort } from "../core/async/signal.js";
import type { Signal } from "../core/types.js";
import { LinkedList, type Links } from "../core/util/linked-list.js";

/** A call that waits for a slot. */
interface Waiter extends Links<Waiter> {
  /** Called when a slot has been handed to this waiter. */
  readonly admit: () => void;
}

/** A number of slots, and a first-in, first-out queue for them. */
export class Semaphore {
  readonly #queue = new LinkedList<Waiter>();
  #running = 0;
  readonly #limit: number;
  readonly #onIdle: () => void;

  constructor(limit: number, onIdle: () => void) {
    this.#limit = limit;
    this.#onIdle = onIdle;
  }

  get running(): number {
    return this.#running;
  }

  get waiting(): number {
    return this.#queue.size;
  }

  /** Takes a slot if one is free. */
  tryAcquire(): boolean {
    if (this.#running >= this.#limit) return false;
    this.#running++;
    return true;
  }

  /** Queues for a slot, after `tryAcquire` has failed. An abort leaves the queue and rejects. */
  waitForSlot(signal: Signal | undefined): Promise<void> {
    if (!signal) return new Promise((admit) => void this.#enqueue(admit));
    return new Promise((resolve, reject) => {
      const waiter = this.#enqueue(() => {
        stopListening();
        resolve();
      });
      const stopListening = onAbort(signal, () => {
        this.#queue.remove(waiter);
        reject(abortReason(signal));
      });
    });
  }

  /** Hands the slot straight to the oldest waiter, so that no new call can take it first. */
  release(): void {
    const next = this.#queue.oldest;
    if (next) {
      this.#queue.remove(next);
      next.admit();
    } else if (--this.#running === 0) {
      this.#onIdle();
    }
  }

  #enqueue(admit: () => void): Waiter {
    const waiter: Waiter = { admit, older: undefined, newer: undefined };
    this.#queue.push(waiter);
    return waiter;
  }
}
