import { abortable, signalOf, throwIfAborted } from "../../core/async/signal.js";
import { type Resettable, resettable } from "../../core/state/reset.js";
import { describe } from "../../core/util/values.js";
import type { TagHandle } from "../keys/tag.js";
import { isUsable } from "../loading/freshness.js";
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
    const keepsResults = policy.ttl !== 0 || policy.grace > 0;
    const signal = signalOf(args);
    throwIfAborted(signal);
    const calledAt = policy.now();
    const deadline = deadlineOf(policy);

    // Each caller reads the versions itself: a read that began earlier may predate an invalidation.
    const activeKeys = this.#activeKeys;
    const tags = policy.tagsOf(self, args);
    const versions = tags && (await abortable(versionsOf(tags, policy, self), signal));
    const wasReset = activeKeys !== this.#activeKeys;
    if ((tags && versions === undefined) || wasReset) return missAlone(policy, self, args);

    const active = this.#enter(key, versions);
    try {
      if (keepsResults) {
        const reading = active.read(self);
        // The bare `then` takes the tick that `abortable` does, so callers resume in the order they came.
        await (signal ? abortable(reading, signal) : reading.then());
        if (isUsable(active, 0)) {
          const { value } = active;
          policy.observe("hit", self);
          return value;
        }
      }
      const hasWaited = keepsResults || tags !== undefined;
      if (hasWaited && !isSlotOf(policy, active, self, args)) {
        return await missAlone(policy, self, args);
      }
      return await new Miss(policy, active, self, args, calledAt, deadline).answer();
    } finally {
      active.callers--;
      active.release();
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

  /** A caller who read other versions shares nothing with earlier ones, whose key is replaced. */
  #enter(key: string, tags: string | undefined): ActiveKey {
    for (const paused of this.#paused) {
      if (isPaused(paused)) break;
      this.#paused.delete(paused);
      paused.release();
    }
    let active = this.#activeKeys.get(key);
    if (!active || active.tags !== tags) {
      active = new ActiveKey(this, key, tags);
      this.#activeKeys.set(key, active);
    }
    active.callers++;
    return active;
  }
}

function isPaused({ refreshAt }: ActiveKey): boolean {
  return refreshAt > 0 && performance.now() < refreshAt;
}

function missAlone(policy: Policy, self: object, args: unknown[]): unknown {
  policy.observe("miss", self);
  return policy.runUncached(self, args);
}

/** The versions of a call's tags as one text, or `undefined` if one of them is not to be had. */
async function versionsOf(
  tags: TagHandle[],
  policy: Policy,
  self: object,
): Promise<string | undefined> {
  const readers = tags.map(({ name, version, onError }) => {
    if (version) return () => version((error) => policy.report(error, self, onError));
    const problem = `the tag ${describe(name)} has no "store", so other processes could not drop this result. Give it one.`;
    throw policy.member.misuse(problem, self);
  });
  const versions = await Promise.all(readers.map((readVersion) => readVersion()));
  return versions.includes(undefined) ? undefined : [...new Set(versions)].sort().join();
}
