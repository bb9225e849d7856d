import type { CustomExpectation, Subject } from "../../core/decorator/options.js";
import { type Resettable, resettable } from "../../core/state/reset.js";
import { ignore, isFunction, read } from "../../core/util/values.js";
import { fleetOf } from "./fleet-store.js";

/** Where `@cached` keeps results. A `Map`, a Keyv and a cache-manager cache all fit as they are. */
export type Store = {
  get(key: string): unknown;
  set(key: string, value: string, ttl: number): unknown;
} & ({ delete(key: string): unknown } | { del(key: string): unknown });

export function isStore(value: unknown): value is Store {
  const has = (name: string): boolean => isFunction(read(value, name));
  return has("get") && has("set") && (has("delete") || has("del"));
}

export const aStore: CustomExpectation = [
  "an object with get, set, and delete or del",
  (value) => isStore(value) || isFunction(value),
];

/** Refuses a Redis client: it has the right method names, but its `set` takes other arguments. */
export function refuseRedisClient(store: unknown, subject: Subject): void {
  if (["hget", "hGet"].some((name) => isFunction(read(store, name)))) {
    throw subject.misuse(
      `"store" is a raw Redis client. Pass redisStore(client) instead, or a Keyv.`,
    );
  }
}

/** The store did not answer within `storeTimeout`. */
export class StoreTimeout extends Error {}

/** After this many timeouts in a row, calls stop waiting for the store. */
const MAX_TIMEOUTS = 3;
/** Milliseconds between probes of such a store. */
const PROBE_INTERVAL = 1000;

/** Talks to a store with a time limit, and keeps the changes to each key in order. */
export class StoreClient implements Resettable {
  /** For each key with a change under way, a promise for the end of the last one. */
  readonly #changes = new Map<string, Promise<unknown>>();
  /** For each key with writes under way, their number, and how many deletes have begun meanwhile. */
  readonly #writing = new Map<string, { writes: number; deletes: number }>();
  readonly #store: Store;
  readonly #timeout: number;
  #timeouts = 0;
  #probeAt = 0;

  constructor(store: Store, timeout: number) {
    this.#store = store;
    this.#timeout = timeout;
    resettable(this);
  }

  reset(): void {
    this.#timeouts = 0;
  }

  /** Whether the store is worth waiting for. If not, `key` may be read in the background to see. */
  isResponsive(key: string): boolean {
    if (this.#timeouts < MAX_TIMEOUTS) return true;
    if (performance.now() >= this.#probeAt) {
      this.#probeAt = performance.now() + PROBE_INTERVAL;
      this.get(key).catch(ignore);
    }
    return false;
  }

  get(key: string): Promise<unknown> {
    return this.#inTurn(key, () => this.#store.get(key));
  }

  set(key: string, value: string, ttl: number): Promise<unknown> {
    return this.#change(key, async () => {
      const writing = this.#writing.get(key) ?? { writes: 0, deletes: 0 };
      const deletesBefore = writing.deletes;
      this.#writing.set(key, writing);
      writing.writes++;
      try {
        const answer: unknown = await this.#store.set(key, value, ttl);
        if (answer === false) throw new Error("the store's set answered false.");
      } finally {
        if (--writing.writes === 0) this.#writing.delete(key);
        // It took so long that a delete went ahead of it, and so has brought the value back.
        if (writing.deletes > deletesBefore) await this.#remove(key);
      }
    });
  }

  /** Sets a key unless it exists, and tells whether it did. Most stores cannot ask, and just set it. */
  async add(key: string, value: string, ttl: number): Promise<boolean> {
    const fleet = fleetOf(this.#store);
    if (!fleet) return this.set(key, value, ttl).then(() => true);
    return (await this.#change(key, () => fleet.add(key, value, ttl))) === true;
  }

  /** `afterwards` follows the delete whenever that ends, even if its caller has stopped waiting. */
  delete(key: string, afterwards?: () => unknown): Promise<unknown> {
    return this.#change(key, () => {
      const writing = this.#writing.get(key);
      if (writing) writing.deletes++;
      const removed = this.#remove(key);
      return afterwards ? Promise.resolve(removed).then(afterwards) : removed;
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
    return new Promise((resolve, reject) => {
      const answer = Promise.resolve(turn ? turn.then(operation) : operation());
      let isLate = false;
      const cancelTimer = startStoreTimer(this.#timeout, () => {
        isLate = true;
        if (++this.#timeouts === MAX_TIMEOUTS) this.#probeAt = performance.now() + PROBE_INTERVAL;
        reject(new StoreTimeout(`the store did not answer within ${this.#timeout} ms.`));
      });
      const answered = (settle: (outcome: unknown) => void) => (outcome: unknown) => {
        cancelTimer();
        if (!isLate) this.#timeouts = 0;
        settle(outcome);
      };
      answer.then(answered(resolve), answered(reject));
    });
  }
}

/**
 * Calls back after `ms`, and returns a way to cancel that. A timer that fires late shows that this
 * process stalled, and the store's answer may be waiting to be read. So the store gets that time again.
 */
function startStoreTimer(ms: number, callback: () => void): () => void {
  const due = performance.now() + ms;
  let timer = setTimeout(() => {
    const lateness = performance.now() - due;
    if (lateness >= 1) timer = setTimeout(callback, Math.min(lateness, ms));
    else callback();
  }, ms);
  return () => clearTimeout(timer);
}
