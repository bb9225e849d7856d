import { guardOf, methodsOf } from "../core/decorator/class-methods.js";
import { mistake } from "../core/errors/mistake.js";
import { describe, isConstructor } from "../core/util/values.js";

/**
 * Lists a class's instance methods whose most derived version has no guard, sorted by name, for a
 * test to pin. It does not see static, `#private` or symbol-named methods, getters or fields.
 *
 * @example
 * class Status {
 *   health() {}
 * }
 * unguardedMethods(Status); // ["health"]
 */
export function unguardedMethods(Class: { readonly prototype: object }): string[] {
  if (!isConstructor(Class)) {
    throw mistake(`unguardedMethods: it takes a class, got ${describe(Class)}.`);
  }
  return methodsOf(Class.prototype as object)
    .filter((method) => guardOf(method) === undefined)
    .map(({ name }) => name)
    .sort();
}
