import { abortable, throwIfAborted } from "../../core/async/signal.js";
import type { Signal } from "../../core/types.js";
import { type Freshness, isYounger, NOTHING, type Timestamped } from "../loading/freshness.js";
import { getOrLoad, type Load, type Slot } from "../loading/get-or-load.js";
import { type StoreClient, StoreTimeout } from "./store-client.js";
import { type Codec, decode, encode } from "./stored-format.js";

/** One call to a cached method. */
export interface Request {
  readonly key: string;
  readonly signal: Signal | undefined;
  run(): Promise<unknown>;
  /** Makes the whole call anew, from its key on. */
  callAgain(): unknown;
  /** Whether the call's arguments and partition are still those that the key was made from. */
  isUnchanged(): boolean;
  wants(result: unknown): boolean;
  report(error: unknown): void;
}

/** What this process knows of a key, for as long as a call or a load is using it. */
interface ActiveKey extends Slot {
  reading: Promise<void> | undefined;
  /** The last read timed out, and a write would only make callers wait as long again. */
  hung: boolean;
  callers: number;
}

/** Serves calls from a store that other processes use too. No failure of the store fails a call. */
export class StoreCache {
  readonly #activeKeys = new Map<string, ActiveKey>();
  readonly #client: StoreClient;
  readonly #freshness: Freshness;
  readonly #codec: Codec | undefined;

  constructor(client: StoreClient, freshness: Freshness, codec: Codec | undefined) {
    this.#client = client;
    this.#freshness = freshness;
    this.#codec = codec;
  }

  async get(request: Request): Promise<unknown> {
    const { key, signal } = request;
    throwIfAborted(signal);
    const active = this.#enter(key);
    try {
      if (this.#freshness.lifetime > 0) {
        const reading = (active.reading ??= this.#read(active, request));
        // Both ways take as many ticks, so that the first to call is the one who begins the load.
        await (signal ? abortable(reading, signal) : reading.then());
        // The caller changed an argument meanwhile. The result must not go under the old key.
        if (!isYounger(active, this.#freshness.fresh) && !request.isUnchanged()) {
          return await request.run();
        }
      }
      const load: Load = {
        signal,
        run: () => request.run(),
        callAgain: () => request.callAgain(),
        arrived: (result, answer) => this.#write(active, request, result, answer),
        ended: () => {
          this.#leave(key, active);
        },
      };
      return await getOrLoad(active, this.#freshness, load);
    } finally {
      active.callers--;
      this.#leave(key, active);
    }
  }

  /** Rejects if the store failed. Either way, a read or a load under way is disowned. */
  async delete(key: string): Promise<void> {
    const active = this.#activeKeys.get(key);
    if (active) {
      Object.assign(active, { value: NOTHING, load: undefined, reading: undefined });
      this.#leave(key, active);
    }
    await this.#client.delete(key);
  }

  #enter(key: string): ActiveKey {
    const active = this.#activeKeys.get(key) ?? {
      value: NOTHING,
      at: undefined,
      load: undefined,
      reading: undefined,
      hung: false,
      callers: 0,
    };
    this.#activeKeys.set(key, active);
    active.callers++;
    return active;
  }

  #leave(key: string, active: ActiveKey): void {
    if (active.callers === 0 && !active.load && this.#activeKeys.get(key) === active) {
      this.#activeKeys.delete(key);
    }
  }

  #read(active: ActiveKey, request: Request): Promise<void> {
    const before = active.value;
    const reading = this.#fetch(request).then(({ found, hung }) => {
      if (active.reading !== reading) return;
      // A load that ended during the read knows better than the read does.
      if (active.value === before) Object.assign(active, found);
      active.hung = hung;
      active.reading = undefined;
    });
    return reading;
  }

  async #fetch(request: Request): Promise<{ found: Timestamped; hung: boolean }> {
    const miss = { value: NOTHING };
    try {
      const text = (await this.#client.get(request.key)) ?? undefined;
      const found = text === undefined ? miss : decode(request.key, text, this.#codec);
      return { found, hung: false };
    } catch (error) {
      request.report(error);
      return { found: miss, hung: error instanceof StoreTimeout };
    }
  }

  #write(
    active: ActiveKey,
    request: Request,
    result: unknown,
    answer: unknown,
  ): Promise<void> | undefined {
    const { key } = request;
    const { lifetime } = this.#freshness;
    const hadResult = active.value !== NOTHING;
    const keep = lifetime > 0 && request.wants(result);
    const at = Date.now();
    Object.assign(active, { value: keep ? answer : NOTHING, at });
    if (active.hung) return undefined;

    const change = async (): Promise<void> => {
      if (keep) {
        await this.#client.set(key, encode(key, result, at, this.#codec), Math.ceil(lifetime));
      } else if (hadResult) {
        await this.#client.delete(key);
      }
    };
    return change().catch((error: unknown) => {
      request.report(error);
    });
  }
}
