import type { AsyncMethod, Method } from "../types.js";
import { isDeclaredAsync } from "./member.js";

/**
 * Makes a replacement look like the function that it replaces: the same `name` and `length`, the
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

/** Makes a function return a promise and never throw, without the extra promise of `async`. */
export function ensurePromise(method: Method): AsyncMethod {
  return copyFunctionMetadata(function (this: object, ...args: unknown[]) {
    try {
      return Promise.resolve(Reflect.apply(method, this, args));
    } catch (error) {
      return Promise.reject(error);
    }
  }, method);
}

/** Makes a function fit to take the place of `original`. That of an async method never throws. */
export function standIn(replacement: Method, original: Method, isAsync: boolean): Method {
  if (replacement === original) return original;
  // An `async` replacement cannot throw, and is spared a wrapper, which would be a frame in every stack.
  const own =
    isAsync && !isDeclaredAsync(replacement)
      ? ensurePromise(replacement)
      : wrapIfReused(replacement);
  return copyFunctionMetadata(own, original);
}

const used = /* @__PURE__ */ new WeakSet<Method>();

/** Wraps a function that has already replaced another member, so that each can keep its own `name`. */
function wrapIfReused(method: Method): Method {
  if (used.has(method)) {
    return copyFunctionMetadata(function (this: object, ...args: unknown[]) {
      return method.apply(this, args);
    }, method);
  }
  used.add(method);
  return method;
}
