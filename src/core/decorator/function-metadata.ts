import type { AsyncMethod, Method } from "../types.js";

/**
 * Makes a replacement pass for the function that it replaces: the same `name` and `length`, the
 * same kind (`async`, generator), and the properties that other decorators have put on it.
 */
export function copyFunctionMetadata<Replacement extends object>(
  replacement: Replacement,
  original: object,
): Replacement {
  for (const key of Reflect.ownKeys(original)) {
    if (key === "name" || key === "length" || !Object.hasOwn(replacement, key)) {
      copyProperty(replacement, original, key);
    }
  }
  if (Symbol.toStringTag in original || Symbol.toStringTag in replacement) {
    Reflect.setPrototypeOf(replacement, Reflect.getPrototypeOf(original));
  }
  return replacement;
}

export function copyProperty(target: object, source: object, key: PropertyKey): void {
  Reflect.defineProperty(target, key, Reflect.getOwnPropertyDescriptor(source, key) ?? {});
}

/** Gives a function the manners of an `async` one, without the extra promise that this costs. */
export function ensurePromise(method: Method): AsyncMethod {
  return copyFunctionMetadata(function (this: object, ...args: unknown[]) {
    try {
      return Promise.resolve(Reflect.apply(method, this, args));
    } catch (error) {
      return Promise.reject(error);
    }
  }, method);
}

const used = /* @__PURE__ */ new WeakSet<Method>();

/** The function itself, or a stand-in if it has replaced a member before and bears that one's name. */
export function wrapIfReused(method: Method): Method {
  if (used.has(method)) {
    return copyFunctionMetadata(function (this: object, ...args: unknown[]) {
      return method.apply(this, args);
    }, method);
  }
  used.add(method);
  return method;
}
