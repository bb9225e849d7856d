import { className, isPlainObject } from "../../core/util/values.js";
import { checkSize, MAX_VALUES, ownNames, TOO_LARGE } from "./limits.js";

/** The name of a kind of object, followed by all that tells one of that kind from another. */
export type Contents = [kind: string, ...parts: unknown[]];

/** A class whose instances are compared by their `toJSON()`. */
export interface ValueClass {
  readonly prototype: { toJSON(...args: never[]): unknown };
}

/**
 * Appends the contents of an object that is compared by content. For any other it appends nothing
 * and returns `0`: a subclass or a class instance may hold state that cannot be seen from outside.
 */
export function pushContents(
  list: unknown[],
  value: object,
  byValue: readonly ValueClass[],
): number {
  if (isPlainArray(value)) return pushArray(list, value);
  const prototype: unknown = Object.getPrototypeOf(value);
  switch (prototype) {
    case Object.prototype:
      return pushProperties(list, value, "Object");
    case null:
      return pushProperties(list, value, "BareObject");
    // A test's fake clock puts a subclass in the place of `Date`, and gives its dates a hidden key.
    case Date.prototype:
    case Object.getPrototypeOf(Date.prototype):
      return list.push(
        "Date",
        (value as Date).getTime(),
        ...Object.entries<unknown>({ ...value }).flat(),
      );
    case Map.prototype:
      return pushProperties(list, value, "Map", itemsOf(value as Map<unknown, unknown>));
    case Set.prototype:
      return pushProperties(list, value, "Set", itemsOf(value as Set<unknown>));
    case URL.prototype:
      return list.push("URL", (value as URL).href);
    case URLSearchParams.prototype:
      return list.push("URLSearchParams", (value as URLSearchParams).toString());
  }
  if (isPlainObject(value)) return pushProperties(list, value, "Object");

  const index = byValue.findIndex((each) => each.prototype === prototype);
  if (index < 0) return 0;
  const json = (value as ValueClass["prototype"]).toJSON();
  // It would be written as a reference to itself, and so be equal to every other instance.
  if (json === value) throw new TypeError("toJSON returned the instance.");
  // A class is known by its place in the list and its name, because an edit can give either to another.
  return list.push("Value", index, className(byValue[index]), json);
}

function itemsOf(collection: Iterable<unknown> & { size: number }): unknown[] {
  checkSize(collection.size);
  return [...collection];
}

function pushArray(list: unknown[], array: unknown[]): number {
  const { length } = array;
  // A sparse array may be long and yet small. A full one is refused before it is read.
  if (length > MAX_VALUES && MAX_VALUES in array) throw TOO_LARGE;
  // Without holes and extra properties, the keys are every index, and then `length`.
  const names = ownNames(array);
  const isRegular = names.length === length + 1 && names[length] === "length";
  if (!isRegular || Object.getOwnPropertySymbols(array).length > 0) {
    return pushProperties(list, array, "IrregularArray");
  }
  list.push("Array");
  for (const item of array) list.push(item);
  return list.length;
}

/** Symbols and hidden keys count: query builders keep their operators under them. */
function pushProperties(list: unknown[], value: object, kind: string, items?: unknown[]): number {
  const properties = value as Record<PropertyKey, unknown>;
  list.push(kind);
  if (items) list.push(items);
  // Two calls, because `Reflect.ownKeys` is several times slower than both together.
  for (const key of ownNames(value)) list.push(key, properties[key]);
  for (const key of Object.getOwnPropertySymbols(value)) list.push(key, properties[key]);
  return list.length;
}

/** An array of any realm, whose `Array.prototype` is itself an array, but not of a subclass. */
export function isPlainArray(value: unknown): value is unknown[] {
  return Array.isArray(value) && Array.isArray(Object.getPrototypeOf(value));
}
