import { aFunction, aString, checkOption, functionNamed } from "../core/options.js";
import { isConstructor, isPlainObject } from "../core/values.js";
import type { Container, Injectable, Token } from "./types.js";

/**
 * Makes a token for a dependency that is no class. `factory` is used where no container provides it.
 *
 * @example
 * const Clock = token<() => number>("Clock", () => Date.now);
 */
export function token<Value>(
  name: string,
  factory?: (container: Container) => Value,
): Token<Value> {
  const subject = functionNamed("token");
  checkOption(subject, "name", name, aString);
  if (factory !== undefined) checkOption(subject, "factory", factory, aFunction);
  return { name, factory };
}

/** By shape, so that a token from the package's other build is one too. */
export function isToken(value: unknown): value is Injectable<unknown> {
  return isConstructor(value) || (isPlainObject(value) && "factory" in value);
}
