/** One of the values that an object carries, in a list with the others. */
interface Carried {
  readonly key: object;
  value: unknown;
  /** Tells a value from the one that it replaced. */
  generation: number;
  readonly next: Carried | undefined;
}

/**
 * This is how a private field gets onto an object that we did not make. When a constructor returns
 * an object, its subclass adds its fields to that one.
 */
const Given = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/**
 * Keeps values on any object, in a private field, which no reflection, proxy trap or clone can see.
 * One field serves all keys, so that the objects of a class have two shapes and no more.
 */
export class Carrier extends Given {
  #newest: Carried | undefined;

  static find(target: object, key: object): Carried | undefined {
    let carried = #newest in target ? target.#newest : undefined;
    while (carried && carried.key !== key) carried = carried.next;
    return carried;
  }

  /** Returns `false` if the object takes no field. An engine may refuse one to a frozen object. */
  static add(target: object, key: object, value: unknown, generation = 0): boolean {
    try {
      const carrier = #newest in target ? target : new Carrier(target);
      carrier.#newest = { key, value, generation, next: carrier.#newest };
      return true;
    } catch {
      return false;
    }
  }
}
