import { abortable, signalOf, throwIfAborted } from "../../core/async/signal.js";
import { type Resettable, resettable } from "../../core/state/reset.js";
import { describe } from "../../core/util/values.js";
import type { TagHandle } from "../keys/tag.js";
import { isFresh } from "../loading/freshness.js";
import { Miss } from "../loading/miss.js";
import { deadlineOf, type Policy } from "../loading/policy.js";
import { isSlotOf } from "../loading/slot.js";
import { ActiveKey, type KeyHolder } from "./active-key.js";
import type { ResultStore } from "./result-store.js";

/** Serves calls from a store that other processes use too. No failure of the store fails a call. */
export class StoreCache implements KeyHolder, Resettable {
  readonly #policy: Policy;
  #activeKeys = new Map<string, ActiveKey>();
  /** Keys that are held only to remember a failed refresh, the earliest first. */
  readonly #paused = new Set<ActiveKey>();

  constructor(
    readonly results: ResultStore,
    policy: Policy,
    readonly serves: (self: object) => boolean,
  ) {
    this.#policy = policy;
    resettable(this);
  }

  async get(key: string, self: object, args: unknown[]): Promise<unknown> {
    const policy = this.#policy;
    const { keepsResults } = policy;
    const signal = signalOf(args);
    throwIfAborted(signal);
    const calledAt = policy.now();
    const deadline = deadlineOf(policy);

    const activeKeys = this.#activeKeys;
    const tags = policy.tagsOf(self, args);
    // Each caller reads the versions itself: a read that began earlier may predate an invalidation.
    const readingVersions = tags && this.#versionsOf(tags, self);

    let active = this.#enter(key);
    const arrival = active.arrivals;
    try {
      // The entry is read beside the versions, so that a hit takes one round trip.
      let reading = keepsResults ? active.read(self, readingVersions) : undefined;
      const versions = readingVersions && (await abortable(readingVersions, signal));
      if (activeKeys !== this.#activeKeys) return await missAlone(policy, self, args);

      const isUnversioned = tags !== undefined && versions === undefined;
      if (isUnversioned || !this.holds(active) || !active.claim(versions)) {
        const first = active;
        active = isUnversioned
          ? first.unversionedSlot(arrival).enter()
          : this.#enterWith(key, versions);
        first.leave();
        reading = keepsResults && !isUnversioned ? active.read(self) : undefined;
      }

      // The bare `then`s take the ticks that `abortable` does, so callers resume in the order they came.
      if (reading) await (signal ? abortable(reading, signal) : reading.then().then());
      if (keepsResults && isFresh(active)) {
        const { value } = active;
        if (!isUnversioned) this.results.noteSuccess();
        policy.observe("hit", self);
        return value;
      }
      const hasWaited = keepsResults || tags !== undefined;
      if (hasWaited && !isSlotOf(policy, active, self, args)) {
        return await missAlone(policy, self, args);
      }
      return await new Miss(policy, active, self, args, calledAt, deadline).answer();
    } finally {
      active.leave();
    }
  }

  /** Rejects if the store failed. Either way, a read or a load under way fills nothing. */
  async delete(key: string): Promise<void> {
    this.#activeKeys.get(key)?.invalidate();
    await this.results.delete(key);
  }

  holds(active: ActiveKey): boolean {
    return this.#activeKeys.get(active.key) === active;
  }

  forget(active: ActiveKey): void {
    if (!this.holds(active)) return;
    if (isPaused(active)) this.#paused.add(active);
    else this.#activeKeys.delete(active.key);
  }

  reset(): void {
    this.#activeKeys = new Map();
    this.#paused.clear();
  }

  #enter(key: string): ActiveKey {
    for (const paused of this.#paused) {
      if (isPaused(paused)) break;
      this.#paused.delete(paused);
      paused.release();
    }
    return (this.#activeKeys.get(key) ?? this.#add(key)).enter();
  }

  /** A caller who read other versions shares nothing with earlier ones, whose key is replaced. */
  #enterWith(key: string, versions: string | undefined): ActiveKey {
    const known = this.#activeKeys.get(key);
    const active = known?.claim(versions) ? known : this.#add(key);
    active.claim(versions);
    return active.enter();
  }

  #add(key: string): ActiveKey {
    const active = new ActiveKey(this, key);
    this.#activeKeys.set(key, active);
    return active;
  }

  /** The versions of a call's tags as one text, or `undefined` if one of them is not to be had. */
  #versionsOf(tags: TagHandle[], self: object): Promise<string | undefined> {
    const readers = tags.map(({ name, version, onError }) => {
      if (version) {
        return () => version((error) => this.results.reportFailure(error, self, onError));
      }
      const problem = `the tag ${describe(name)} has no "store", so other processes could not drop this result. Give it one.`;
      throw this.#policy.member.misuse(problem, self);
    });
    return Promise.all(readers.map((readVersion) => readVersion())).then((versions) =>
      versions.includes(undefined) ? undefined : [...new Set(versions)].sort().join(),
    );
  }
}

function isPaused({ refreshAt }: ActiveKey): boolean {
  return refreshAt > 0 && performance.now() < refreshAt;
}

function missAlone(policy: Policy, self: object, args: unknown[]): unknown {
  policy.observe("miss", self);
  return policy.runUncached(self, args);
}
