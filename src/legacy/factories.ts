import type { AnyTyped } from "../core/decorator/factories.js";
import type { AnyFunction } from "../core/types.js";
import { adapt, markAdapted } from "./adapter.js";
import { FLAG, isLoneClass, isMemberDecoration } from "./placement.js";

/** Adapts a built-in decorator that needs arguments. A lone class counts as one, because a schema can be a class. */
export function adaptCalledOnly(name: string, builtIn: AnyFunction, forClasses = false): AnyTyped {
  const decorator = (...args: unknown[]): unknown =>
    isMemberDecoration(args)
      ? adapt(name, builtIn)(...args)
      : adapt(name, builtIn(...args) as AnyFunction, forClasses);
  return markAdapted(decorator, forClasses) as AnyTyped;
}

/** Adapts a built-in decorator that may go bare. None of them takes a class as its option. */
export function adaptBareOrCalled(
  name: string,
  builtIn: AnyFunction,
  forClasses = false,
): AnyTyped {
  const called: AnyFunction = adaptCalledOnly(name, builtIn, forClasses);
  const decorator = (...args: unknown[]): unknown =>
    isLoneClass(args) ? adapt(name, builtIn)(...args) : called(...args);
  return markAdapted(decorator, forClasses) as AnyTyped;
}

/** Stands for a built-in decorator that can never work here, and throws however it is called. */
export function unavailable(name: string, reason: string): AnyTyped {
  return markAdapted((...args: unknown[]) => {
    const place = typeof args[1] === "string" ? ` on ${args[1]}` : "";
    throw new TypeError(`@${name}${place}: it cannot work under ${FLAG}, ${reason}`);
  }, false) as AnyTyped;
}
