import { abortable } from "../core/async/signal.js";
import type { Signal } from "../core/types.js";
import { LinkedList, type Links } from "../core/util/linked-list.js";

/** Without `wait`, a batch takes the callers that come within this many `await`s of the first. */
const AWAITS = 50;

/** The call that opens a batch decides these. */
export interface BatchSettings {
  readonly maxSize: number;
  /** Milliseconds to collect calls for, or `undefined` to collect them without a timer. */
  readonly wait: number | undefined;
  /** Runs the method on an instance. It gives one result for each key, or rejects. */
  readonly load: (self: object, keys: unknown[]) => Promise<readonly unknown[]>;
}

/** One call to a batched method. */
interface BatchedCall extends Links<BatchedCall> {
  readonly self: object;
  /** Its keys at first. Each is replaced by its result. */
  readonly items: unknown[];
  /** How many of its results have yet to come. */
  missing: number;
  readonly resolve: (results: unknown[]) => void;
  readonly reject: (error: unknown) => void;
}

/** One run of the method. */
interface Run {
  readonly self: object;
  readonly keys: unknown[];
  /** For each key, who asked for it, and where it is among that caller's `items`. */
  readonly callers: BatchedCall[];
  readonly positions: number[];
}

/** Collects calls, and then loads all their keys in as few runs as `maxSize` allows. */
export class Batcher {
  /** The batch that is taking callers. */
  #open: LinkedList<BatchedCall> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  readonly #onIdle: () => void;

  constructor(onIdle: () => void) {
    this.#onIdle = onIdle;
  }

  /** Adds a call with at least one key. If it aborts before the runs start, its keys are left out. */
  add(
    self: object,
    keys: readonly unknown[],
    signal: Signal | undefined,
    settings: BatchSettings,
  ): Promise<unknown[]> {
    const items = [...keys];
    const batch = (this.#open ??= this.#schedule(new LinkedList(), settings));
    let caller: BatchedCall;
    const results = new Promise<unknown[]>((resolve, reject) => {
      caller = { self, items, missing: 0, resolve, reject, older: undefined, newer: undefined };
      batch.push(caller);
    });
    if (!signal) return results;
    return abortable(results, signal, () => {
      batch.remove(caller);
      if (batch.size === 0) this.#close(batch);
    });
  }

  #schedule(batch: LinkedList<BatchedCall>, settings: BatchSettings): LinkedList<BatchedCall> {
    const { wait } = settings;
    const close = (): void => {
      if (this.#close(batch)) dispatch(batch, settings);
    };
    if (wait === undefined) {
      countdown ??= countAwaits();
      void countdown.then(close);
    } else {
      this.#timer = setTimeout(close, wait);
    }
    return batch;
  }

  /** Returns `false` if the batch was closed already, because all its callers have aborted. */
  #close(batch: LinkedList<BatchedCall>): boolean {
    if (this.#open !== batch) return false;
    this.#open = undefined;
    clearTimeout(this.#timer);
    this.#onIdle();
    return true;
  }
}

/** Shared by the batches that open together, such as one for each partition or loader. */
let countdown: Promise<void> | undefined;

/** Resolves just after code that starts now has got through `AWAITS` awaits. */
async function countAwaits(): Promise<void> {
  const resolved = Promise.resolve();
  await resolved;
  countdown = undefined;
  for (let count = 0; count < AWAITS; count++) await resolved;
}

/** Splits the keys of a batch into runs of `maxSize`, and starts them all. */
function dispatch(batch: LinkedList<BatchedCall>, { maxSize, load }: BatchSettings): void {
  const runs: Run[] = [];
  let run: Run | undefined;
  for (let caller = batch.oldest; caller; caller = caller.newer) {
    for (const key of caller.items) {
      if (!run || run.keys.length === maxSize) {
        run = { self: caller.self, keys: [], callers: [], positions: [] };
        runs.push(run);
      }
      run.keys.push(key);
      run.callers.push(caller);
      run.positions.push(caller.missing++);
    }
  }
  for (const each of runs) void execute(each, load);
}

/** Hands each result to its caller. A run that fails rejects only the callers with a key in it. */
async function execute(run: Run, load: BatchSettings["load"]): Promise<void> {
  try {
    const results = await load(run.self, run.keys);
    run.callers.forEach((caller, index) => {
      caller.items[run.positions[index] as number] = results[index];
      if (--caller.missing === 0) caller.resolve(caller.items);
    });
  } catch (error) {
    for (const caller of run.callers) caller.reject(error);
  }
}
