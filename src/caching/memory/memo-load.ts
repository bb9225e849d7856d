import { signalOf } from "../../core/async/signal.js";
import type { Method, Signal } from "../../core/types.js";
import { NOTHING, type FreshnessOptions } from "../loading/freshness.js";
import type { Load } from "../loading/get-or-load.js";
import type { Entry, MemoryCache } from "./memory-cache.js";

/** What all the loads of one memoized member have in common. */
export interface LoadSettings {
  readonly method: Method;
  /** The method with its cache. */
  readonly call: Method;
  readonly whenResult: FreshnessOptions["whenResult"];
  /** Whether results live at all. */
  readonly keeps: boolean;
}

/** Fills one entry for one call. It is a class so that a miss makes no closures. */
export class MemoLoad implements Load {
  promise?: Promise<unknown>;
  readonly signal: Signal | undefined;
  private readonly index: MemoryCache["index"];

  constructor(
    private readonly settings: LoadSettings,
    private readonly memory: MemoryCache,
    private readonly entry: Entry,
    private readonly self: object,
    private readonly args: unknown[],
  ) {
    this.index = memory.index;
    this.signal = signalOf(args);
  }

  run(): unknown {
    return this.settings.method.apply(this.self, this.args);
  }

  callAgain(): unknown {
    return this.settings.call.apply(this.self, this.args);
  }

  arrived(result: unknown, answer: unknown): undefined {
    const { keeps, whenResult } = this.settings;
    const isWanted = keeps && (!whenResult || whenResult.call(this.self, result));
    if (this.wasCleared()) return;
    if (isWanted) this.memory.fill(this.entry, answer);
    else this.memory.evict(this.entry);
  }

  ended(): void {
    // What was cleared must not stand in for a failure either.
    if (this.wasCleared()) this.entry.value = NOTHING;
    else this.memory.release(this.entry);
  }

  private wasCleared(): boolean {
    return this.memory.index !== this.index;
  }
}
