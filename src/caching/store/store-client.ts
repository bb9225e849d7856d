import type { Expectation } from "../../core/util/options.js";
import { isFunction, read } from "../../core/util/values.js";

/** Where `@cached` keeps results. A `Map`, a Keyv and a cache-manager cache all fit as they are. */
export type Store = {
  get(key: string): unknown;
  set(key: string, value: string, ttl: number): unknown;
} & ({ delete(key: string): unknown } | { del(key: string): unknown });

export const aStore: Expectation = [
  "an object with get, set, and delete or del",
  (store) => {
    const has = (name: string): boolean => isFunction(read(store, name));
    return has("get") && has("set") && (has("delete") || has("del"));
  },
];

/** A Redis client has the right method names, but its `set` reads a third argument differently. */
export function isRedisClient(store: Store): boolean {
  return ["hget", "hGet"].some((name) => isFunction(read(store, name)));
}

/** The store did not answer within `storeTimeout`. */
export class StoreTimeout extends Error {}

/** Talks to a store with a time limit, and keeps the changes to each key in order. */
export class StoreClient {
  /** For each key with a change under way, a promise for the end of the last one. */
  readonly #changes = new Map<string, Promise<unknown>>();
  readonly #writes = new Set<{ key: string; isOvertaken: boolean }>();
  readonly #store: Store;
  readonly #timeout: number;

  constructor(store: Store, timeout: number) {
    this.#store = store;
    this.#timeout = timeout;
  }

  get(key: string): Promise<unknown> {
    return this.#inTurn(key, () => this.#store.get(key));
  }

  set(key: string, value: string, ttl: number): Promise<unknown> {
    return this.#change(key, async () => {
      const write = { key, isOvertaken: false };
      this.#writes.add(write);
      try {
        await this.#store.set(key, value, ttl);
      } finally {
        this.#writes.delete(write);
        // It took so long that a delete went ahead of it, and so has brought the value back.
        if (write.isOvertaken) await this.#remove(key);
      }
    });
  }

  delete(key: string): Promise<unknown> {
    return this.#change(key, () => {
      for (const write of this.#writes) if (write.key === key) write.isOvertaken = true;
      return this.#remove(key);
    });
  }

  #remove(key: string): unknown {
    return "delete" in this.#store ? this.#store.delete(key) : this.#store.del(key);
  }

  #change(key: string, operation: () => unknown): Promise<unknown> {
    const done = this.#inTurn(key, operation);
    const forget = (): void => {
      if (this.#changes.get(key) === turn) this.#changes.delete(key);
    };
    const turn = done.then(forget, forget);
    this.#changes.set(key, turn);
    return done;
  }

  /** The limit covers the wait for a turn too, so that a hung store cannot pile up delays. */
  #inTurn(key: string, operation: () => unknown): Promise<unknown> {
    const turn = this.#changes.get(key);
    let timer: ReturnType<typeof setTimeout>;
    return new Promise((resolve, reject) => {
      timer = setTimeout(() => {
        reject(new StoreTimeout(`the store did not answer within ${this.#timeout} ms.`));
      }, this.#timeout);
      Promise.resolve(turn ? turn.then(operation) : operation()).then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
    });
  }
}
