import type { Member } from "../decorator/member.js";
import type { Expectation } from "../decorator/options.js";
import { mistake } from "../errors/mistake.js";
import { isFunction } from "../util/values.js";
import { type PartitionId, partitionOf, stateFor, type StateOptions } from "./partitions.js";

/** Says who shares the state of a decorator that protects something outside the instance. */
export interface GroupOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends StateOptions<This, Args> {
  /** Whether every member that carries this decorator value shares one state. Default `false`. */
  group?: boolean;
}

export const groupOptions: Record<string, Expectation> = {
  shared: "boolean",
  partition: "function",
  group: "boolean",
};

/** How a decorator makes its state, and how that state comes to be reclaimed. */
export interface StateFactory<State> {
  /** The state calls `release` whenever it holds nothing worth keeping. */
  create(release: () => void, id: PartitionId | undefined): State;
  /** For a state that goes idle by time alone, which it has no timer to notice. */
  expiry?: { every: number; isIdle: (state: State, now: number) => boolean };
}

/** The `every` for states that go idle after `period`. Where a setting can change that, it is a second. */
export function sweepInterval(period: unknown, ...otherSettings: unknown[]): number {
  return [period, ...otherSettings].some(isFunction) ? 1000 : (period as number);
}

/** The states of one member. */
export interface States<State> {
  readonly isPartitioned: boolean;
  /** The state that serves a call, made if need be. */
  forCall(self: object, args: unknown[]): State;
  /** The states that exist for an instance, by partition. */
  existing(self: object): ReadonlyMap<PartitionId | undefined, State>;
}

export type StateRegistry<State> = (
  member: Member,
  options: GroupOptions,
  factory: StateFactory<State>,
) => States<State>;

interface Table<State> {
  readonly states: Map<PartitionId | undefined, State>;
  /** When the next sweep may begin, and the states that the current one has yet to visit. */
  sweepAt: number;
  unswept?: Iterator<[PartitionId | undefined, State], undefined> | undefined;
}

/**
 * Keeps the states of one decorator value, by member, instance and partition as its options say.
 * Call the result once for each member.
 */
export function createStateRegistry<State>(sharedByDefault: boolean): StateRegistry<State> {
  let groupTables: ((self: object) => Table<State>) | undefined;

  return (member, { shared = sharedByDefault, partition, group }, factory) => {
    const tableOf =
      groupTables ?? stateFor<Table<State>>(shared, () => ({ states: new Map(), sweepAt: 0 }));
    if (group) groupTables = tableOf;

    function add({ states }: Table<State>, id: PartitionId | undefined): State {
      const release = (): void => {
        if (id !== undefined && states.get(id) === state) states.delete(id);
      };
      const state = factory.create(release, id);
      states.set(id, state);
      return state;
    }

    return {
      isPartitioned: partition !== undefined,
      forCall(self, args) {
        const id = partitionOf(partition, member, self, args);
        const table = tableOf(self);
        if (partition && factory.expiry) sweep(table, factory.expiry);
        return table.states.get(id) ?? add(table, id);
      },
      existing: (self) => tableOf(self).states,
    };
  };
}

/**
 * Drops idle states, a part of the table with each call. A call stops after it has met two states that
 * are in use, so a busy table cannot slow it down. A call adds at most one, so each sweep comes to an end.
 */
function sweep<State>(table: Table<State>, expiry: Required<StateFactory<State>>["expiry"]): void {
  const now = performance.now();
  for (let inUse = 0; inUse < 2;) {
    const next = table.unswept?.next().value;
    if (next) {
      if (expiry.isIdle(next[1], now)) table.states.delete(next[0]);
      else inUse++;
    } else if (now >= table.sweepAt) {
      table.sweepAt = now + Math.max(expiry.every, 1);
      table.unswept = table.states.entries();
    } else {
      return;
    }
  }
}

/**
 * For functions such as `circuitOf`: a way to get one partition's state, if it has any. It is looked
 * up each time, since an idle partition's state is dropped and made anew.
 *
 * @param subject Begins the message for a missing or a needless id.
 */
export function stateFinder<State>(
  states: States<State>,
  self: object,
  id: PartitionId | undefined,
  subject: string,
): () => State | undefined {
  if (states.isPartitioned === (id === undefined)) {
    const fix = states.isPartitioned
      ? "has partitions. Pass an id"
      : "has no partitions. Pass no id";
    throw mistake(`${subject} ${fix} as the third argument.`);
  }
  return () => states.existing(self).get(id);
}
