import { abortable } from "../core/async/signal.js";
import type { Signal } from "../core/types.js";

/** One call to a batched method. */
export interface Order {
  readonly keys: readonly unknown[];
  readonly signal: Signal | undefined;
  /** Runs the method, as this call's instance. It gives one result for each key. */
  load(keys: unknown[]): Promise<readonly unknown[]>;
}

export interface BatchSettings {
  readonly maxSize: number;
  /** Milliseconds to collect calls for, or `undefined` for the current tick. */
  readonly wait: number | undefined;
}

/** Collects orders, and then loads all their keys in as few runs as `maxSize` allows. */
export class Batcher {
  readonly #orders = new Map<Order, (results: Promise<unknown[]>) => void>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #settings: BatchSettings;
  readonly #onIdle: () => void;

  constructor(settings: BatchSettings, onIdle: () => void) {
    this.#settings = settings;
    this.#onIdle = onIdle;
  }

  add(order: Order): Promise<unknown[]> {
    if (this.#orders.size === 0) this.#schedule();
    const results = new Promise<unknown[]>((resolve) => this.#orders.set(order, resolve));
    return abortable(results, order.signal, () => {
      if (this.#orders.delete(order) && this.#orders.size === 0) this.#dispatch();
    });
  }

  #schedule(): void {
    const { wait } = this.#settings;
    const dispatch = (): void => {
      this.#dispatch();
    };
    if (wait === undefined) void Promise.resolve().then(dispatch);
    else this.#timer = setTimeout(dispatch, wait);
  }

  #dispatch(): void {
    const orders = [...this.#orders];
    this.#orders.clear();
    clearTimeout(this.#timer);
    this.#onIdle();

    const keys = orders.flatMap(([order]) => order.keys);
    const size = Math.min(this.#settings.maxSize, keys.length);
    const runs: Promise<readonly unknown[]>[] = [];
    let end = 0;
    for (const [order, resolve] of orders) {
      const start = end;
      end += order.keys.length;
      while (runs.length * size < end) {
        runs.push(order.load(keys.slice(runs.length * size, (runs.length + 1) * size)));
      }
      resolve(share(runs, size, start, end));
    }
  }
}

/** The results from `start` to `end`. A run that fails fails only those with a key in it. */
async function share(
  runs: Promise<readonly unknown[]>[],
  size: number,
  start: number,
  end: number,
): Promise<unknown[]> {
  const first = Math.floor(start / size);
  const parts = await Promise.all(runs.slice(first));
  return parts.flatMap((part, index) => {
    const offset = (first + index) * size;
    // Spread, or `flatMap` would close up the holes of a sparse result and shift what follows.
    return [...part.slice(Math.max(0, start - offset), end - offset)];
  });
}
