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
  #limit = 0;
  #running = 0;
  /** The waiters that have been given a slot, and have yet to resume. No new call may pass them. */
  #resuming = 0;
  readonly #onIdle: () => void;

  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  get running(): number {
    return this.#running;
  }

  get waiting(): number {
    return this.#queue.size;
  }

  get isFull(): boolean {
    return this.#running >= this.#limit;
  }

  /** More slots go to the oldest waiters. With fewer, the calls that hold one keep it. */
  resize(limit: number): void {
    if (limit === this.#limit) return;
    this.#limit = limit;
    this.#admitWaiters();
  }

  /** Takes a slot, if the call can start at once. */
  tryAcquire(): boolean {
    if (this.isFull || this.#resuming > 0) return false;
    this.#running++;
    return true;
  }

  /** Queues for a slot, which is followed by `resume`. An abort leaves the queue and rejects. */
  waitForSlot(signal: Signal | undefined): Promise<void> {
    const slot = new Promise<void>((resolve, reject) => {
      if (!signal) return void this.#enqueue(resolve);
      const waiter = this.#enqueue(() => {
        stopListening();
        resolve();
      });
      const stopListening = onAbort(signal, () => {
        this.#queue.remove(waiter);
        reject(abortReason(signal));
      });
    });
    this.#admitWaiters();
    return slot;
  }

  resume(): void {
    this.#resuming--;
  }

  release(): void {
    this.#running--;
    this.#admitWaiters();
    if (this.#running === 0) this.#onIdle();
  }

  #admitWaiters(): void {
    for (let next = this.#queue.oldest; next && !this.isFull; next = this.#queue.oldest) {
      this.#queue.remove(next);
      this.#running++;
      this.#resuming++;
      next.admit();
    }
  }

  #enqueue(admit: () => void): Waiter {
    const waiter: Waiter = { admit, older: undefined, newer: undefined };
    this.#queue.push(waiter);
    return waiter;
  }
}
