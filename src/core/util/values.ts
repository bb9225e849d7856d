import type { AnyFunction } from "../types.js";

/** Whether a value can have properties of its own. Functions count. */
export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" ? value !== null : typeof value === "function";
}

export function isFunction(value: unknown): value is AnyFunction {
  return typeof value === "function";
}

/** Tells a class from an arrow function, which has no `prototype`. */
export function isConstructor(value: unknown): value is new () => object {
  return isFunction(value) && value.prototype !== undefined;
}

export function isPlainObject(value: unknown): value is Record<PropertyKey, unknown> {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    // Another realm, such as an iframe or Jest's sandbox, has an `Object` of its own.
    (Object.getPrototypeOf(prototype) === null &&
      read(read(prototype, "constructor"), "name") === "Object")
  );
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** Reads a property of anything, such as a thrown value. A getter that throws gives `undefined`. */
export function read(value: unknown, key: PropertyKey): unknown {
  try {
    return isObject(value) ? value[key] : undefined;
  } catch {
    return undefined;
  }
}

/** Sets a property that does not show when the object is enumerated. */
export function defineHidden<Target extends object>(
  target: Target,
  key: PropertyKey,
  value: unknown,
): Target {
  return Object.defineProperty(target, key, { value, writable: true, configurable: true });
}

/** An object and all that it inherits from, nearest first. */
export function prototypeChain(start: unknown): object[] {
  const chain: object[] = [];
  for (let link = start; isObject(link); link = Object.getPrototypeOf(link)) chain.push(link);
  return chain;
}

/** Names a wrong value in an error message. */
export function describe(value: unknown): string {
  if (isObject(value)) return isFunction(value) ? "a function" : "an object";
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

export function ignore(): void {
  // Stands where a callback is required and there is nothing to do.
}

export function identity<Value>(value: Value): Value {
  return value;
}

/** The name of a class, or of an instance's class. `""` if there is none. */
export function className(self: unknown): string {
  const name = read(isFunction(self) ? self : read(self, "constructor"), "name");
  // esbuild renames a class that refers to itself from `Name` to `_Name`.
  return typeof name === "string" ? name.replace(/^_(?=[A-Z])/, "") : "";
}
