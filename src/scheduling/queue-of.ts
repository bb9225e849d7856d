import { requireHandles } from "../core/decorator/handles.js";
import type { PartitionId } from "../core/state/partitions.js";
import type { MemberName } from "../core/types.js";
import { QUEUES } from "./concurrency.js";
import type { Semaphore } from "./semaphore.js";

/** One queue of a `@concurrency`. Both numbers are those at the moment of reading. */
export interface QueueHandle {
  /** How many calls hold a slot. */
  readonly running: number;
  /** How many calls wait for one. */
  readonly waiting: number;
}

/**
 * Reaches the queue of a `@concurrency` method. A partitioned one needs the partition's id.
 *
 * @example
 * class Reports {@concurrency(4)
 *   async render(id: string) {
 *     return fetch(`/render/${id}`);
 *   }
 * }
 * const isBusy = queueOf(new Reports(), "render").waiting > 100;
 */
export function queueOf<Service extends object, Name extends PropertyKey>(
  service: Service,
  name: Name & MemberName<Service, Name>,
  partition?: PartitionId,
): QueueHandle {
  const [queues] = requireHandles(QUEUES, service, name, "queueOf", "@concurrency");
  if (queues.isPartitioned === (partition === undefined)) {
    const fix = queues.isPartitioned
      ? "has partitions. Pass an id"
      : "has no partitions. Pass no id";
    throw new TypeError(`queueOf: the queue of ${String(name)} ${fix} as the third argument.`);
  }
  // Looked up each time, since an idle partition's semaphore is dropped and made anew.
  const semaphore = (): Semaphore | undefined => queues.semaphores.existing(service).get(partition);
  return {
    get running() {
      return semaphore()?.running ?? 0;
    },
    get waiting() {
      return semaphore()?.waiting ?? 0;
    },
  };
}
