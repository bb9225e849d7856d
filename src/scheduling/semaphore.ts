import { LinkedList, type Links } from "./linked-list.js";

/** A place in the queue. */
export interface Waiter extends Links<Waiter> {
  /** Called when a slot has been handed to this waiter. */
  readonly admit: () => void;
}

/** A number of slots, and a first-in, first-out queue for them. */
export class Semaphore {
  readonly #queue = new LinkedList<Waiter>();
  #taken = 0;
  #waiting = 0;
  readonly #limit: number;
  readonly #onIdle: () => void;

  constructor(limit: number, onIdle: () => void) {
    this.#limit = limit;
    this.#onIdle = onIdle;
  }

  get running(): number {
    return this.#taken;
  }

  get waiting(): number {
    return this.#waiting;
  }

  tryTake(): boolean {
    if (this.#taken >= this.#limit) return false;
    this.#taken++;
    return true;
  }

  enqueue(waiter: Waiter): void {
    this.#queue.push(waiter);
    this.#waiting++;
  }

  /** Takes out of the queue a waiter that has not been admitted. */
  withdraw(waiter: Waiter): void {
    this.#queue.remove(waiter);
    this.#waiting--;
  }

  /** The slot goes straight to the next in line, so that no newcomer can get in between. */
  release(): void {
    const next = this.#queue.oldest;
    if (next) {
      this.withdraw(next);
      next.admit();
    } else if (--this.#taken === 0) {
      this.#onIdle();
    }
  }
}
