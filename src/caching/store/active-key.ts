import { NOTHING, type Timestamped } from "../loading/freshness.js";
import type { Slot } from "../loading/slot.js";
import type { ResultStore } from "./result-store.js";

/** What an `ActiveKey` needs of the cache that holds it. */
export interface KeyHolder {
  readonly results: ResultStore;
  /** Whether this is still the one that new calls get. One that has been replaced writes nothing. */
  holds(active: ActiveKey): boolean;
  forget(active: ActiveKey): void;
  /** Whether an instance uses this cache's store now. */
  readonly serves: (self: object) => boolean;
}

/** What this process knows of a stored key, for as long as a call or a load is using it. */
export class ActiveKey implements Slot {
  value: unknown = NOTHING;
  at: number | undefined;
  ttl: number | undefined;
  loads: Slot["loads"];
  refreshAt = 0;
  callers = 0;
  #reading: Promise<void> | undefined;
  /** The last read got no answer, so a write would only make callers wait as long again. */
  #hasHung = false;
  readonly #holder: KeyHolder;

  constructor(
    holder: KeyHolder,
    readonly key: string,
    /** The versions of its tags, as all its callers have read them. */
    readonly tags: string | undefined,
  ) {
    this.#holder = holder;
  }

  /** Brings `value` up to date with the store. Calls that overlap share one read. */
  read(self: object): Promise<void> {
    if (this.#reading) return this.#reading;
    const { value, at } = this;
    const reading = this.#holder.results.read(this.key, this.tags, self).then(({ found, hung }) => {
      if (this.#reading !== reading) return;
      // If a load has ended during the read, its result is the newer one.
      if (Object.is(this.value, value) && this.at === at) Object.assign(this, found);
      this.#hasHung = hung;
      this.#reading = undefined;
    });
    this.#reading = reading;
    return reading;
  }

  keep(stamped: Timestamped, result: unknown, self: object): Promise<void> | undefined {
    // A promise as the value would wait for this very write, and so would every hit on it.
    Object.assign(this, stamped, { value: result });
    if (!this.#mayWrite()) return undefined;
    const stored = { ...stamped, value: result, tags: this.tags };
    return this.#holder.results.write(this.key, stored, self);
  }

  drop(self: object): Promise<void> | undefined {
    const hadResult = this.value !== NOTHING;
    this.value = NOTHING;
    return hadResult && this.#mayWrite() ? this.#holder.results.drop(this.key, self) : undefined;
  }

  /** Forgets the result, and keeps a read or a load under way from filling it in again. */
  invalidate(): void {
    this.value = NOTHING;
    this.loads = this.#reading = undefined;
    this.release();
  }

  serves(self: object): boolean {
    return this.#holder.serves(self);
  }

  release(): void {
    if (this.callers === 0 && !this.loads) this.#holder.forget(this);
  }

  #mayWrite(): boolean {
    return !this.#hasHung && this.#holder.holds(this);
  }
}
