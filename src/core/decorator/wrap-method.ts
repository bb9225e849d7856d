import type {
  AnyFunction,
  AnyMethodDecorator,
  AsyncMethod,
  AsyncMethodDecorator,
  Method,
} from "../types.js";
import { isFunction, read } from "../util/values.js";
import { BEFORE_WAITING } from "./context.js";
import { defineDecorator, type Handlers, type Traits } from "./define-decorator.js";
import { ensurePromise } from "./function-metadata.js";
import { type Member, refuseGenerator } from "./member.js";
import type { WithCheck, WrapperCheck } from "./wrapper-types.js";

/** Runs once for each decorated method, and returns the function that takes its place. */
export type Wrapper<Wrapped = Method> = (
  method: Wrapped,
  member: Member<ClassMethodDecoratorContext>,
) => Method;

/** A `Wrapper` that says by its annotations what it needs of the class and the method. */
export type TypedWrapper<This, Args extends unknown[], Result> = (
  method: (this: object, ...args: unknown[]) => Result,
  member: Member<ClassMethodDecoratorContext>,
) => (this: This, ...args: Args) => unknown;

/**
 * Makes a decorator for methods. The method keeps its type, `name` and `length`. Annotate the inner
 * function's `this` or arguments, or the result of `method`, and it compiles only where they fit.
 *
 * @example
 * const deprecated = (advice: string) =>
 *   wrapMethod("deprecated", (method, member) =>
 *     function (...args) {
 *       console.warn(`${member.label(this)} is deprecated: ${advice}`);
 *       return method.apply(this, args);
 *     });
 */
export function wrapMethod<
  This extends object = object,
  Args extends unknown[] = unknown[],
  Result = unknown,
>(
  name: string,
  wrap: TypedWrapper<This, Args, Result>,
  traits?: Traits,
): WithCheck<AnyMethodDecorator<unknown, [], Result>, This, Args, WrapperCheck<This, Args>>;
export function wrapMethod(name: string, wrap: Wrapper, traits?: Traits): AnyMethodDecorator {
  return defineDecorator(
    name,
    { method: (method, member) => requireFunction(wrap(method, member), member) },
    traits,
  );
}

/**
 * Makes a decorator for methods that return a promise. The method that `wrap` receives, and the
 * one that callers get, always return a native promise and never throw. Annotations work as in
 * `wrapMethod`.
 *
 * @example
 * const orNull = wrapAsyncMethod("orNull", (method) =>
 *   function (...args) {
 *     return method.apply(this, args).catch(() => null);
 *   });
 */
export function wrapAsyncMethod<
  This extends object = object,
  Args extends unknown[] = unknown[],
  Result = unknown,
>(
  name: string,
  wrap: TypedWrapper<This, Args, Promise<Result>>,
  traits?: Traits,
): WithCheck<AsyncMethodDecorator<unknown, [], Result>, This, Args, WrapperCheck<This, Args>>;
export function wrapAsyncMethod(
  name: string,
  wrap: Wrapper<AsyncMethod>,
  traits?: Traits,
): AsyncMethodDecorator {
  return defineDecorator(name, asyncHandlers(wrap), traits);
}

/** The handlers behind `wrapAsyncMethod`. */
export function asyncHandlers(wrap: Wrapper<AsyncMethod>): Required<Pick<Handlers, "method">> {
  return {
    method(method, member) {
      // An `async` method never throws, and `defineDecorator` sees to its replacement.
      if (member.async) return requireFunction(wrap(method as AsyncMethod, member), member);
      refuseGenerator(method, member);
      (read(member.context, BEFORE_WAITING) as AnyFunction | undefined)?.();
      return ensurePromise(requireFunction(wrap(ensurePromise(method), member), member));
    },
  };
}

function requireFunction(replacement: unknown, member: Member): Method {
  if (isFunction(replacement)) return replacement;
  throw member.misuse("its wrapper must return a function.");
}
