import { NOTHING, type Timestamped } from "../loading/freshness.js";
import type { Slot } from "../loading/slot.js";
import { MISS, type ResultStore } from "./result-store.js";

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
  /** The calls that are using it now, and all that ever have. */
  callers = 0;
  arrivals = 0;
  /** The versions of its tags, as all its callers have read them. Until `claim`, those of its `value`. */
  tags: string | undefined;
  #isClaimed = false;
  /** The last load that was made without the versions, and the `arrivals` when it began. */
  #unversioned: { readonly slot: ActiveKey; readonly arrivals: number } | undefined;
  #reading: Promise<void> | undefined;
  /** The last read got no answer, so a write would only make callers wait as long again. */
  #hasTimedOut = false;
  readonly #holder: KeyHolder;

  constructor(
    holder: KeyHolder,
    readonly key: string,
  ) {
    this.#holder = holder;
  }

  /** Whether a call that read these versions may use it. The first call to ask decides. */
  claim(versions: string | undefined): boolean {
    if (!this.#isClaimed && this.tags !== versions) {
      this.tags = versions;
      this.value = NOTHING;
    }
    this.#isClaimed = true;
    return this.tags === versions;
  }

  /**
   * The slot for a call that could not read the versions, which writes nothing. The call shares only a load
   * that began after it arrived, because another process may have invalidated an earlier one.
   */
  unversionedSlot(arrival: number): ActiveKey {
    if (!this.#unversioned || this.#unversioned.arrivals < arrival) {
      this.#unversioned = { slot: new ActiveKey(this.#holder, this.key), arrivals: this.arrivals };
    }
    return this.#unversioned.slot;
  }

  /** Brings `value` up to date with the store. Calls that overlap share one read. */
  read(self: object, versions?: Promise<unknown>): Promise<void> {
    if (this.#reading) return this.#reading;
    const { value, at } = this;
    const reading = this.#holder.results.read(this.key, self, versions).then(({ found, hung }) => {
      if (this.#reading !== reading) return;
      // If a load has ended during the read, its result is the newer one.
      if (Object.is(this.value, value) && this.at === at) {
        Object.assign(this, this.#isClaimed && found.tags !== this.tags ? MISS : found);
      }
      this.#hasTimedOut = hung;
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

  enter(): this {
    this.callers++;
    this.arrivals++;
    return this;
  }

  leave(): void {
    this.callers--;
    this.release();
  }

  #mayWrite(): boolean {
    return !this.#hasTimedOut && this.#holder.holds(this);
  }
}
