import { isPlainArray, isPlainObject } from "../../core/util/values.js";

/** The name of a kind of object, followed by all that tells one of that kind from another. */
export type Contents = [kind: string, ...parts: unknown[]];

/**
 * Lays open an object that is compared by content. For any other it returns `undefined`: a subclass
 * or a class instance may hold state that cannot be seen from outside.
 */
export function contentsOf(value: object): Contents | undefined {
  switch (Object.getPrototypeOf(value)) {
    case Object.prototype:
      return withProperties(["Object"], value);
    case null:
      return withProperties(["BareObject"], value);
    // A test's fake clock puts a subclass in the place of `Date`, and gives its dates a hidden key.
    case Date.prototype:
    case Object.getPrototypeOf(Date.prototype):
      return ["Date", (value as Date).getTime(), ...Object.entries<unknown>({ ...value }).flat()];
    case Map.prototype:
      return withProperties(["Map", [...(value as Map<unknown, unknown>)]], value);
    case Set.prototype:
      return withProperties(["Set", [...(value as Set<unknown>)]], value);
    case URL.prototype:
      return ["URL", (value as URL).href];
    case URLSearchParams.prototype:
      return ["URLSearchParams", (value as URLSearchParams).toString()];
    default:
      if (isPlainArray(value)) {
        return isDense(value) ? ["Array", ...value] : withProperties(["IrregularArray"], value);
      }
      return isPlainObject(value) ? withProperties(["Object"], value) : undefined;
  }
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
