import { type Resettable, resettable } from "../../core/state/reset.js";
import { ignore } from "../../core/util/values.js";
import { fleetOf } from "./fleet-store.js";
import { startStoreTimer } from "./store-timer.js";
import type { Store } from "./store.js";

/** The store did not answer within `storeTimeout`. */
export class StoreTimeout extends Error {}

/** After this many timeouts in a row, calls stop waiting for the store. */
const MAX_TIMEOUTS = 3;
/** Milliseconds between probes of such a store. */
const PROBE_INTERVAL = 1000;

/** The last of the changes to one key that are under way. */
interface Change {
  /** Resolves when the next operation may be sent. */
  readonly turn: Promise<unknown>;
  /** The outcome of a delete that is still waiting for its own turn. */
  unsentDelete?: Promise<unknown> | undefined;
}

/** Talks to a store with a time limit, and keeps the changes to each key in order. */
export class StoreClient implements Resettable {
  readonly #changes = new Map<string, Change>();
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
    return this.#withinLimit(this.#inTurn(key, () => this.#store.get(key)));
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

  /**
   * `afterwards` follows the delete whenever that ends, even if its caller has stopped waiting. It must
   * do the same for every delete of the key, because those that wait for a turn are sent as one. A delete
   * that has been sent is never shared: it may have landed before the later caller's write.
   */
  delete(key: string, afterwards: () => unknown = ignore): Promise<unknown> {
    const last = this.#changes.get(key);
    if (last?.unsentDelete) return this.#withinLimit(last.unsentDelete);

    const removed = this.#inTurn(key, () => {
      if (last) change.unsentDelete = undefined;
      const writing = this.#writing.get(key);
      if (writing) writing.deletes++;
      return this.#remove(key);
    });
    const outcome = removed.then(afterwards);
    const done = this.#withinLimit(outcome);
    const change = this.#holdKey(key, Promise.race([removed, done]));
    if (last) change.unsentDelete = outcome;
    return done;
  }

  #remove(key: string): unknown {
    return "delete" in this.#store ? this.#store.delete(key) : this.#store.del(key);
  }

  #change(key: string, operation: () => unknown): Promise<unknown> {
    const done = this.#withinLimit(this.#inTurn(key, operation));
    this.#holdKey(key, done);
    return done;
  }

  /** Makes the key's next operations wait until `end` has settled. */
  #holdKey(key: string, end: Promise<unknown>): Change {
    const forget = (): void => {
      if (this.#changes.get(key) === change) this.#changes.delete(key);
    };
    const change = { turn: end.then(forget, forget) };
    this.#changes.set(key, change);
    return change;
  }

  #inTurn(key: string, operation: () => unknown): Promise<unknown> {
    const last = this.#changes.get(key);
    if (last) return last.turn.then(operation);
    try {
      return Promise.resolve(operation());
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** The limit covers the wait for a turn too, so that a hung store cannot pile up delays. */
  #withinLimit(answer: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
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
