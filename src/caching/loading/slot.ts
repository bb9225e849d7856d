import type { SharedCall } from "../../core/async/shared-call.js";
import { isSameKey, type Key } from "../keys/key-tokens.js";
import type { Timestamped } from "./freshness.js";
import type { Policy } from "./policy.js";

/** What a cache knows of one key: an entry in memory, or a store's key while calls are using it. */
export interface Slot extends Timestamped {
  readonly key: Key;
  /** The pending loads whose results may still be kept, oldest first. An invalidation clears them. */
  loads: readonly (Load | typeof STARTING)[] | undefined;
  /** After a refresh has failed, the time before which no other begins. */
  refreshAt?: number;
  /** A write that failed may have changed its result, which is therefore served only in an outage. */
  isSuspect?: boolean;
  /**
   * `stamped.value` is what a hit returns: for an async method, a promise of `result`. A promise from
   * `keep` or `drop` is for the store's answer, and never rejects.
   */
  keep(stamped: Timestamped, result: unknown, self: object): Promise<void> | undefined;
  drop(self: object): Promise<void> | undefined;
  /** For a store's key: whether this instance uses that store now. */
  serves?(self: object): boolean;
  /** Lets the cache forget the slot, if it is no longer of use. */
  release(): void;
}

/** A run of an async method that callers of one key share, and what tells that it has hung. */
export interface Load {
  readonly shared: SharedCall;
  /** Whether a caller, a background refresh or `cacheOf().set` began it. */
  readonly origin: "call" | "refresh" | "set";
  /** When the call that runs it began, and when the method did. A store's read lies between. */
  startedAt: number;
  ranAt: number;
  /** The shortest time in which one of its callers has timed out, or will. */
  deadline: number;
  /** New callers may join it for this many times its deadline. */
  readonly patience: number;
  /** Once it has been pushed out of a full list, the load before it. It counts for as long as that does. */
  behind?: Load | typeof STARTING | undefined;
}

/** Holds a load's place while the method's synchronous part runs. A synchronous miss needs no more. */
export const STARTING = "starting";
const ONLY_STARTING = [STARTING] as const;

/** These bound the hung loads that a slot remembers, and the patience, which doubles with each. */
const MAX_LOADS = 16;
const MAX_PATIENCE = 16;

/**
 * Whether a call would still be given this slot. While it waited, its arguments or its instance may
 * have changed, and its result would then be kept for somebody else.
 */
export function isSlotOf(policy: Policy, slot: Slot, self: object, args: unknown[]): boolean {
  if (policy.bypasses(self, args) || slot.serves?.(self) === false) return false;
  const key = policy.keyOf(self, args);
  return key !== undefined && isSameKey(key, slot.key);
}

export function markStarting(slot: Slot): void {
  const { loads } = slot;
  if (!loads) {
    slot.loads = ONLY_STARTING;
    return;
  }
  // The list is bounded, so the newest gives way. It may be the one that is alive, and must still count.
  const pushedOut = loads[MAX_LOADS - 1];
  if (pushedOut && pushedOut !== STARTING) pushedOut.behind = loads[MAX_LOADS - 2];
  slot.loads = [...loads.slice(0, MAX_LOADS - 1), STARTING];
}

/** Puts a load in the place that was held for it, unless an invalidation has cleared that. */
export function markStarted(slot: Slot, load: Load): void {
  slot.loads = slot.loads?.map((each) => (each === STARTING ? load : each));
}

/** Whether a load's result may still be kept. */
export function hasLoad({ loads }: Slot, load: Load | typeof STARTING): boolean {
  return loads !== undefined && (loads[0] === load || loads.includes(placeOf(load)));
}

/** Removes a load. If it has an answer, the older ones go too, because theirs would be out of date. */
export function removeLoad(slot: Slot, load: Load | typeof STARTING, hasAnswer: boolean): void {
  const { loads = [] } = slot;
  // Nearly always it is the only one.
  if (loads.length === 1 && loads[0] === load) {
    slot.loads = undefined;
    return;
  }
  const others = hasAnswer
    ? loads.slice(loads.indexOf(placeOf(load)) + 1)
    : loads.filter((each) => each !== load);
  slot.loads = others.length > 0 ? others : undefined;
}

/** The item of a slot's list that stands for a load. */
function placeOf(load: Load | typeof STARTING): Load | typeof STARTING {
  return load === STARTING ? load : (load.behind ?? load);
}

/** Whether a load had seemed to hang by the time that a call began. */
export function isOverdue(load: Load, calledAt: number): boolean {
  // The call came before the method had begun.
  if (calledAt <= load.ranAt) return false;
  // A timer can be a part of a millisecond early.
  return calledAt - load.startedAt > load.deadline * load.patience - 1;
}

/** Each load that begins because the last seems to hang gets twice as long, to prevent a stampede. */
export function patienceAfter(hung: Load): number {
  return Math.min(2 * hung.patience, MAX_PATIENCE);
}
