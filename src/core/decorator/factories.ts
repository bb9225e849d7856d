import type { AnyArguments, AnyFunction } from "../types.js";
import { isConstructor } from "../util/values.js";
import { isDecoration } from "./context.js";
import type { HasCheck, MemberCheck } from "./member-check.js";
import { describeMember } from "./member.js";

/**
 * Makes a decorator factory usable both bare and called. Bare, it is called with no arguments.
 *
 * @example
 * const announce = optionalArguments((text: string = "calling") =>
 *   wrapMethod("announce", (method, member) =>
 *     function (...args) {
 *       console.log(text, member.label(this));
 *       return method.apply(this, args);
 *     }));
 */
// Against a bare function type, the compiler would erase the decorator's check.
export function optionalArguments<Factory extends () => AnyFunction & HasCheck<MemberCheck>>(
  factory: Factory,
): Factory & ReturnType<Factory>;
export function optionalArguments(factory: (...args: unknown[]) => AnyFunction): AnyFunction {
  return (...args: unknown[]) => (isDecoration(args) ? factory()(...args) : factory(...args));
}

/** Fits the public type of any built-in decorator, which is written by hand beside it. */
type AnyTyped = (...args: AnyArguments) => never;

/**
 * `optionalArguments` for the built-in decorators. None takes a class as its option, so a lone class
 * can only be `experimentalDecorators` at work.
 */
export function bareOrCalled(factory: (options?: never) => AnyFunction): AnyTyped {
  return ((...args: [never]) =>
    isConstructor(args[0]) || isDecoration(args)
      ? factory()(...args)
      : factory(...args)) as AnyTyped;
}

/** For a built-in decorator that needs arguments: refuses to be used without parentheses. */
export function calledOnly(name: string, factory: (...args: never[]) => AnyFunction): AnyTyped {
  return ((...args: never[]) => {
    if (!isDecoration(args)) return factory(...args);
    const [value, context]: unknown[] = args;
    throw describeMember(name, value, context).misuse(`it needs arguments. Write @${name}(...).`);
  }) as AnyTyped;
}
