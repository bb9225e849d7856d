import { requireHandles } from "../core/decorator/handles.js";
import type { PartitionId } from "../core/state/partitions.js";
import type { MemberName } from "../core/types.js";
import type { Breaker, CircuitState } from "./breaker.js";
import { CIRCUITS } from "./circuit-breaker.js";

/** One circuit of a `@circuitBreaker`. */
export interface CircuitHandle {
  /** The state at the moment of reading. */
  readonly state: CircuitState;
  /** Closes the circuit and forgets its failures. */
  reset(): void;
}

/**
 * Reaches the circuit of a `@circuitBreaker` method. A partitioned one needs the partition's id.
 *
 * @example
 * class Supplier {@circuitBreaker
 *   async stock(sku: string) {
 *     return fetch(`/stock/${sku}`);
 *   }
 * }
 * const healthy = circuitOf(new Supplier(), "stock").state === "closed";
 */
export function circuitOf<Service extends object, Name extends PropertyKey>(
  service: Service,
  name: Name & MemberName<Service, Name>,
  partition?: PartitionId,
): CircuitHandle {
  const [circuits] = requireHandles(CIRCUITS, service, name, "circuitOf", "@circuitBreaker");
  if (circuits.isPartitioned === (partition === undefined)) {
    const fix = circuits.isPartitioned
      ? "has partitions. Pass an id"
      : "has no partitions. Pass no id";
    throw new TypeError(`circuitOf: the breaker of ${String(name)} ${fix} as the third argument.`);
  }
  // Looked up each time, since an idle partition's breaker is dropped and made anew.
  const breaker = (): Breaker | undefined => circuits.breakers.existing(service).get(partition);
  return {
    get state() {
      return breaker()?.state ?? "closed";
    },
    reset() {
      breaker()?.reset(service);
    },
  };
}
