import { describeMember } from "../core/decorator/member.js";
import type { AnyFunction } from "../core/types.js";
import { defineHidden, isFunction, isObject, read } from "../core/util/values.js";
import { createContext, FLAG, placementOf, type Placement } from "./placement.js";
import { copyReflectMetadata } from "./reflect-metadata.js";

/** The mark of a decorator from this entry, in both builds. It says whether classes are taken. */
const TAKES_CLASSES = /* @__PURE__ */ Symbol.for("bedeck.legacy");

export function markAdapted(decorator: AnyFunction, takesClasses: boolean): AnyFunction {
  return defineHidden(decorator, TAKES_CLASSES, takesClasses);
}

export function isAdapted(decorator: unknown): boolean {
  return read(decorator, TAKES_CLASSES) !== undefined;
}

export function takesClasses(decorator: unknown): boolean {
  return read(decorator, TAKES_CLASSES) === true;
}

/** Turns a standard decorator into one that `experimentalDecorators` can call. */
export function adapt(name: string, standard: AnyFunction, forClasses = false): AnyFunction {
  // Not an arrow, so that a class which was replaced with it by mistake gets the message on `new`.
  return markAdapted(function (...args: unknown[]) {
    const placement = placementOf(name, args);
    return (placement.kind === "class" ? decorateClass : decorateMember)(name, standard, placement);
  }, forClasses);
}

function decorateClass(name: string, standard: AnyFunction, placement: Placement): object {
  const Class = placement.target;
  const initializers: AnyFunction[] = [];
  const context = createContext(placement, (initializer) => initializers.push(initializer));
  if ((standard(Class, context) ?? Class) !== Class) {
    throw describeMember(name, Class, context).misuse(
      `it replaces the class, which under ${FLAG} would lose what other decorators recorded, guards included. Decorate its methods instead.`,
    );
  }
  for (const initializer of initializers) initializer.call(Class);
  return Class;
}

function decorateMember(name: string, standard: AnyFunction, placement: Placement): unknown {
  const { kind, target, key, descriptor } = placement;
  const refuse = (problem: string): never => {
    throw describeMember(name, undefined, context).misuse(problem);
  };
  // A setter on the prototype is no substitute: `useDefineForClassFields` defines a field past it.
  const refuseValue = (): never =>
    refuse(
      `under ${FLAG} it cannot intercept a field, an accessor or a get/set pair. Move it to a method, or to a setter that has no getter.`,
    );
  // Even a static member's would run too early, and see the method without the guards above.
  const refuseInitializer = (): never =>
    refuse(`it needs addInitializer, which under ${FLAG} only a class has.`);
  const context = createContext(placement, kind === "field" ? refuseValue : refuseInitializer);

  if (kind === "field") {
    return standard(undefined, context) === undefined ? undefined : refuseValue();
  }

  // The descriptor is changed in place, since Nest's `applyDecorators` drops what is returned.
  function replace(slot: string, replacement: unknown): void {
    const original = descriptor[slot];
    if (replacement === undefined || replacement === original) return;
    if (!isFunction(replacement)) refuse("it must return a function or nothing.");
    copyReflectMetadata(replacement, original);
    descriptor[slot] = replacement;
  }

  if (kind === "accessor") {
    const result = standard({ get: descriptor.get, set: descriptor.set }, context);
    if (result !== undefined && (!isObject(result) || isFunction(result))) {
      refuse("it must return an object or nothing.");
    }
    if (read(result, "init") !== undefined) refuseValue();
    for (const slot of ["get", "set"]) replace(slot, read(result, slot));
  } else {
    const slot = kind === "method" ? "value" : kind === "getter" ? "get" : "set";
    replace(slot, standard(descriptor[slot], context));
  }
  // Code that applies decorators in a loop often never defines the descriptor, and would lose a guard.
  Object.defineProperty(target, key, descriptor);
  return descriptor;
}
