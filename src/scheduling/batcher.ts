import { abortable } from "../core/async/signal.js";
import type { Signal } from "../core/types.js";

/** One call to a batched method. */
export interface BatchRequest {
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
  readonly #requests = new Map<BatchRequest, (results: Promise<unknown[]>) => void>();
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #settings: BatchSettings;
  readonly #onIdle: () => void;

  constructor(settings: BatchSettings, onIdle: () => void) {
    this.#settings = settings;
    this.#onIdle = onIdle;
  }

  add(request: BatchRequest): Promise<unknown[]> {
    if (this.#requests.size === 0) this.#schedule();
    const results = new Promise<unknown[]>((resolve) => this.#requests.set(request, resolve));
    return abortable(results, request.signal, () => {
      if (this.#requests.delete(request) && this.#requests.size === 0) this.#dispatch();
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
    const requests = [...this.#requests];
    this.#requests.clear();
    clearTimeout(this.#timer);
    this.#onIdle();

    const keys = requests.flatMap(([request]) => request.keys);
    const size = Math.min(this.#settings.maxSize, keys.length);
    const runs: Promise<readonly unknown[]>[] = [];
    let end = 0;
    for (const [request, resolve] of requests) {
      const start = end;
      end += request.keys.length;
      while (runs.length * size < end) {
        runs.push(request.load(keys.slice(runs.length * size, (runs.length + 1) * size)));
      }
      resolve(sliceResults(runs, size, start, end));
    }
  }
}

/** The results from `start` to `end`. A run that fails fails only those with a key in it. */
async function sliceResults(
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
