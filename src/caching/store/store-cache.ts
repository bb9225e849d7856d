import { abortable, signalOf, throwIfAborted } from "../../core/async/signal.js";
import { type Resettable, resettable } from "../../core/state/reset.js";
import { describe } from "../../core/util/values.js";
import type { TagHandle } from "../keys/tag.js";
import { isUsable, NOTHING, type Timestamped } from "../loading/freshness.js";
import { getOrLoad } from "../loading/get-or-load.js";
import type { Policy } from "../loading/policy.js";
import type { Call, Keeper, Slot } from "../loading/slot.js";
import type { ResultStore } from "./result-store.js";

/** What this process knows of a key, for as long as a call or a load is using it. */
interface ActiveKey extends Slot {
  readonly key: string;
  /** The versions of its tags, as all its callers have read them. */
  readonly tags: string | undefined;
  reading: Promise<void> | undefined;
  hung: boolean;
  callers: number;
}

/** Serves calls from a store that other processes use too. No failure of the store fails a call. */
export class StoreCache implements Keeper<ActiveKey>, Resettable {
  #activeKeys = new Map<string, ActiveKey>();
  /** Keys that are held only to remember a failed refresh, the earliest first. */
  readonly #paused = new Set<ActiveKey>();

  constructor(
    private readonly results: ResultStore,
    private readonly policy: Policy,
    private readonly keyOf: (self: object, args: unknown[]) => string | undefined,
  ) {
    resettable(this);
  }

  async get(key: string, self: object, args: unknown[]): Promise<unknown> {
    const { policy, keyOf } = this;
    const keeps = policy.ttl !== 0 || policy.grace > 0;
    const signal = signalOf(args);
    throwIfAborted(signal);
    const startedAt = performance.now();

    // Each caller reads the versions itself: a read that began earlier may predate an invalidation.
    const activeKeys = this.#activeKeys;
    const tags = policy.tagsOf(self, args);
    const versions = tags && (await abortable(versionsOf(tags, policy, self), signal));
    const wasReset = activeKeys !== this.#activeKeys;
    if ((tags && versions === undefined) || wasReset) return runUncached(policy, self, args);

    const slot = this.#enter(key, versions);
    try {
      if (keeps) {
        const reading = (slot.reading ??= this.#read(slot, self));
        // Both ways take as many ticks, so that the first to call is the one who begins the load.
        await (signal ? abortable(reading, signal) : reading.then());
        if (isUsable(slot, 0)) {
          const { value } = slot;
          policy.observe("hit", self);
          return value;
        }
      }
      // The caller changed an argument meanwhile. The result must not go under the old key.
      if ((keeps || tags) && keyOf(self, args) !== key) {
        return await runUncached(policy, self, args);
      }
      return await getOrLoad({ policy, keeper: this, slot, self, args, startedAt });
    } finally {
      slot.callers--;
      this.release(slot);
    }
  }

  /** Rejects if the store failed. Either way, a read or a load under way fills nothing. */
  async delete(key: string): Promise<void> {
    const slot = this.#activeKeys.get(key);
    if (slot) {
      Object.assign(slot, { value: NOTHING, loads: undefined, reading: undefined });
      this.release(slot);
    }
    await this.results.delete(key);
  }

  keep(
    { slot, self }: Call<ActiveKey>,
    stamped: Timestamped,
    result: unknown,
  ): Promise<void> | undefined {
    // A promise as the value would wait for this very write, and so would every hit on it.
    Object.assign(slot, stamped, { value: result });
    if (!this.#mayWrite(slot)) return undefined;
    return this.results.write(slot.key, { ...stamped, value: result, tags: slot.tags }, self);
  }

  drop({ slot, self, policy }: Call<ActiveKey>): Promise<void> | undefined {
    const hadResult = slot.value !== NOTHING;
    slot.value = NOTHING;
    if (!hadResult || !this.#mayWrite(slot)) return undefined;
    return this.results.delete(slot.key).catch((error: unknown) => policy.report(error, self));
  }

  release(slot: ActiveKey): void {
    if (slot.callers > 0 || slot.loads || this.#activeKeys.get(slot.key) !== slot) return;
    if (isPaused(slot)) this.#paused.add(slot);
    else this.#activeKeys.delete(slot.key);
  }

  reset(): void {
    this.#activeKeys = new Map();
    this.#paused.clear();
  }

  /** A caller who read other versions shares nothing with earlier ones, whose slot is replaced. */
  #enter(key: string, tags: string | undefined): ActiveKey {
    for (const paused of this.#paused) {
      if (isPaused(paused)) break;
      this.#paused.delete(paused);
      this.release(paused);
    }
    let slot = this.#activeKeys.get(key);
    if (!slot || slot.tags !== tags) this.#activeKeys.set(key, (slot = newActiveKey(key, tags)));
    slot.callers++;
    return slot;
  }

  #read(slot: ActiveKey, self: object): Promise<void> {
    const { value, at } = slot;
    const reading = this.results.read(slot.key, slot.tags, self).then(({ found, hung }) => {
      if (slot.reading !== reading) return;
      // A load that ended during the read knows better than the read does.
      if (Object.is(slot.value, value) && slot.at === at) Object.assign(slot, found);
      slot.hung = hung;
      slot.reading = undefined;
    });
    return reading;
  }

  #mayWrite(slot: ActiveKey): boolean {
    return !slot.hung && this.#activeKeys.get(slot.key) === slot;
  }
}

function newActiveKey(key: string, tags: string | undefined): ActiveKey {
  return {
    key,
    tags,
    value: NOTHING,
    at: undefined,
    ttl: undefined,
    loads: undefined,
    reading: undefined,
    hung: false,
    callers: 0,
  };
}

function isPaused({ refreshAt }: Slot): boolean {
  return refreshAt !== undefined && performance.now() < refreshAt;
}

function runUncached(policy: Policy, self: object, args: unknown[]): unknown {
  policy.observe("miss", self);
  return policy.method.apply(self, args);
}

/** The versions of a call's tags as one text, or `undefined` if one of them is not to be had. */
async function versionsOf(
  tags: TagHandle[],
  policy: Policy,
  self: object,
): Promise<string | undefined> {
  const readers = tags.map(({ name, version }) => {
    if (version) return version;
    const problem = `the tag ${describe(name)} has no "store", so other processes could not drop this result. Give it one.`;
    throw policy.member.misuse(problem, self);
  });
  const report = (error: unknown): void => policy.report(error, self);
  const versions = await Promise.all(readers.map((readVersion) => readVersion(report)));
  return versions.includes(undefined) ? undefined : [...new Set(versions)].sort().join();
}
