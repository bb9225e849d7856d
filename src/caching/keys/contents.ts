import { className } from "../../core/decorator/member.js";
import { isPlainArray, isPlainObject } from "../../core/util/values.js";

/** The name of a kind of object, followed by all that tells one of that kind from another. */
export type Contents = [kind: string, ...parts: unknown[]];

/** A class whose instances are compared by their `toJSON()`. */
export interface ValueClass {
  readonly prototype: { toJSON(...args: never[]): unknown };
}

/** The most values in one key. More would take longer to compare than most methods take to run. */
export const MAX_VALUES = 250_000;

/** Thrown for a key of more than `MAX_VALUES` values. */
export const TOO_LARGE = {};

/**
 * Lists the contents of an object that is compared by content. For any other it returns
 * `undefined`: a subclass or a class instance may hold state that cannot be seen from outside.
 */
export function contentsOf(value: object, byValue: readonly ValueClass[]): Contents | undefined {
  if (isPlainArray(value)) {
    // A sparse array may be long and yet small. A full one is refused before it is read.
    if (value.length > MAX_VALUES && MAX_VALUES in value) throw TOO_LARGE;
    return isDense(value) ? ["Array", ...value] : withProperties(["IrregularArray"], value);
  }
  const prototype: unknown = Object.getPrototypeOf(value);
  switch (prototype) {
    case Object.prototype:
      return withProperties(["Object"], value);
    case null:
      return withProperties(["BareObject"], value);
    // A test's fake clock puts a subclass in the place of `Date`, and gives its dates a hidden key.
    case Date.prototype:
    case Object.getPrototypeOf(Date.prototype):
      return ["Date", (value as Date).getTime(), ...Object.entries<unknown>({ ...value }).flat()];
    case Map.prototype:
      return withProperties(["Map", itemsOf(value as Map<unknown, unknown>)], value);
    case Set.prototype:
      return withProperties(["Set", itemsOf(value as Set<unknown>)], value);
    case URL.prototype:
      return ["URL", (value as URL).href];
    case URLSearchParams.prototype:
      return ["URLSearchParams", (value as URLSearchParams).toString()];
    default:
      if (isPlainObject(value)) return withProperties(["Object"], value);
      return jsonContents(value, prototype, byValue);
  }
}

/** A class goes by its place in the list and its name, for either alone can come to mean another. */
function jsonContents(
  value: object,
  prototype: unknown,
  byValue: readonly ValueClass[],
): Contents | undefined {
  const index = byValue.findIndex((each) => each.prototype === prototype);
  if (index < 0) return undefined;
  const json = (value as ValueClass["prototype"]).toJSON();
  // It would be written as a reference to itself, and so be equal to every other instance.
  if (json === value) throw new TypeError("toJSON returned the instance.");
  return ["Value", index, className(byValue[index]), json];
}

function itemsOf(collection: Iterable<unknown> & { size: number }): unknown[] {
  checkSize(collection.size);
  return [...collection];
}

export function checkSize(values: number): void {
  if (values > MAX_VALUES) throw TOO_LARGE;
}

/** Symbols and hidden keys count: query builders keep their operators under them. */
function withProperties(contents: Contents, value: object): Contents {
  const properties = value as Record<PropertyKey, unknown>;
  // Two calls, because `Reflect.ownKeys` is several times slower than both together.
  for (const key of Object.getOwnPropertyNames(value)) contents.push(key, properties[key]);
  for (const key of Object.getOwnPropertySymbols(value)) contents.push(key, properties[key]);
  return contents;
}

/** No holes and no extra properties: every index, and then `length`. */
function isDense(array: unknown[]): boolean {
  const keys = Reflect.ownKeys(array);
  return keys.length === array.length + 1 && keys[array.length] === "length";
}
