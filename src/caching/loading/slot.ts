import { signalOf } from "../../core/async/signal.js";
import type { Signal } from "../../core/types.js";
import type { Timestamped } from "./freshness.js";
import type { Policy } from "./policy.js";

/** One run of the method, which all who ask for the same key wait for. */
export interface Load {
  /** Not yet set while the method's synchronous part runs, and never if that is all of it. */
  promise: Promise<unknown> | undefined;
  readonly signal: Signal | undefined;
  /** Whether a caller, a background refresh or `cacheOf().set` began it. */
  readonly origin: "call" | "refresh" | "set";
  /** When the call that began it began, and when the method did: a store's read lies between. */
  readonly startedAt: number;
  readonly ranAt: number;
  /** The age at which a caller's time ran out, or will. */
  deadline: number;
  /** How many deadlines long it takes new callers. */
  readonly patience: number;
}

/** What is known of one key. */
export interface Slot extends Timestamped {
  /** The pending loads whose results may still be kept, oldest first. Never empty. */
  loads: Load[] | undefined;
  /** After a refresh has failed, the time before which no other begins. */
  refreshAt?: number;
}

/** One call that found no fresh result. */
export interface Call<Kind extends Slot = Slot> {
  readonly policy: Policy;
  readonly keeper: Keeper<Kind>;
  readonly slot: Kind;
  readonly self: object;
  readonly args: unknown[];
  /** By `performance.now()`. Only results that expire need it. */
  readonly startedAt: number;
}

/** Where results go: memory, or a store. A promise that it returns never rejects. */
export interface Keeper<Kind extends Slot> {
  /** `stamped.value` is what a hit returns: for an async method, a promise of `result`. */
  keep(call: Call<Kind>, stamped: Timestamped, result: unknown): Promise<void> | undefined;
  drop(call: Call<Kind>): Promise<void> | undefined;
  /** Forgets a slot if it is no longer of use. */
  release(slot: Kind): void;
}

/** Bounds the loads that hang for ever, and how far the patience of each further one doubles. */
const MAX_LOADS = 16;
const MAX_PATIENCE = 16;

export function addLoad(call: Call, origin: Load["origin"]): Load {
  const { slot, policy, args, startedAt } = call;
  const newest = slot.loads?.at(-1);
  const load: Load = {
    promise: undefined,
    signal: signalOf(args),
    origin,
    startedAt,
    ranAt: policy.expires ? performance.now() : 0,
    deadline: policy.deadline,
    patience: newest && isOverdue(newest, call) ? Math.min(2 * newest.patience, MAX_PATIENCE) : 1,
  };
  // The oldest stay, for slow work is nearest to its end there.
  slot.loads = slot.loads ? [...slot.loads.slice(0, MAX_LOADS - 1), load] : [load];
  return load;
}

/** Removes a load. One that has an answer takes the older ones with it, for it knows better. */
export function removeLoad(slot: Slot, load: Load, hasAnswer: boolean): void {
  const { loads = [] } = slot;
  const place = loads.indexOf(load);
  const others = loads.filter((_, index) => (hasAnswer ? index > place : index !== place));
  slot.loads = others.length > 0 ? others : undefined;
}

/**
 * Whether a load had seemed to hang by the time of a call. One whose result would never expire may
 * be a connection or a token's refresh, which must not run twice. A timer can be a part of a
 * millisecond early.
 */
export function isOverdue(load: Load, { policy, startedAt }: Call): boolean {
  if (!policy.expires || startedAt <= load.ranAt) return false;
  return startedAt - load.startedAt > load.deadline * load.patience - 1;
}
