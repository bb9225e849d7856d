import type { AnyFunction } from "../core/types.js";
import * as standard from "../index.js";
import type {
  Handlers,
  HostMismatch,
  Lenient,
  Member,
  MemberCheck,
  Mismatch,
  Traits,
  Transform,
  TypedWrapper,
  WithCheck,
  Wrapper,
  WrapperCheck,
} from "../index.js";
import { adapt, markAdapted, takesClasses } from "./adapter.js";
import type { AdaptedCheck, KeyVerdict } from "./legacy.js";
import { isLoneClass, isMemberDecoration } from "./placement.js";
import type {
  AnyMethodDecorator,
  AsyncMethodDecorator,
  CheckedDecorator,
  DecoratorOf,
  LegacyDecorator,
} from "./types.js";

/**
 * `Decorator`, with `Check` added unless `This` and `Given` ask for nothing. The root's `WithCheck`
 * says which: it gives `never` when it has to add a check to something that is no decorator.
 */
export type Checked<Decorator, This, Given, Check extends MemberCheck> =
  WithCheck<"plain", This, Given, Check> extends never
    ? Decorator extends LegacyDecorator<unknown, infer Descriptor>
      ? CheckedDecorator<unknown, Descriptor, Check>
      : never
    : Decorator;

/** Checks that a transform can take a setter's values, and that the setter can take its results. */
export interface SetterCheck<This, Input, Output> extends MemberCheck {
  readonly context: KeyVerdict<
    | HostMismatch<this["host"], This>
    | Mismatch<this["member"], Input, "decorate a member whose type the transform can take">
    | (unknown extends Input | Output
        ? never
        : Mismatch<
            Output,
            this["member"],
            "decorate a member that can hold what the transform returns"
          >)
  >;
}

/**
 * Makes a decorator from one handler for each kind of member; any other kind is refused. A get/set
 * pair goes to the `accessor` handler. No handler can intercept a field or replace a class.
 *
 * @example
 * const columns = metadataKey<string>("column");
 * const column = (name: string) =>
 *   defineDecorator("column", { field: (_, member) => columns.set(member.context, name) });
 */
export function defineDecorator<Kind extends keyof Handlers>(
  name: string,
  handlers: Handlers & Record<Kind, unknown>,
  traits?: Lenient<Traits>,
): DecoratorOf<Kind>;
export function defineDecorator(name: string, handlers: Handlers, traits?: Traits): unknown {
  const decorator = standard.defineDecorator<never>(name, handlers, traits);
  return adapt(name, decorator, handlers.class !== undefined);
}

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
  traits?: Lenient<Traits>,
): Checked<
  AnyMethodDecorator<unknown, [], Result>,
  This,
  Args,
  AdaptedCheck<WrapperCheck<This, Args>>
>;
export function wrapMethod(name: string, wrap: Wrapper, traits?: Traits): unknown {
  return adapt(name, standard.wrapMethod(name, wrap, traits));
}

/**
 * Makes a decorator for methods that return a promise. The method that `wrap` receives, and the
 * one that callers get, always return a native promise and never throw.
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
  traits?: Lenient<Traits>,
): Checked<
  AsyncMethodDecorator<unknown, [], Result>,
  This,
  Args,
  AdaptedCheck<WrapperCheck<This, Args>>
>;
export function wrapAsyncMethod(
  name: string,
  wrap: Wrapper<standard.AsyncMethod>,
  traits?: Traits,
): unknown {
  return adapt(name, standard.wrapAsyncMethod(name, wrap, traits));
}

/**
 * Makes a decorator that sees every value assigned to a setter. Under `experimentalDecorators` it
 * is refused on a field, an `accessor` and a setter that has a getter.
 *
 * @example
 * const trimmed = wrapValue("trimmed", (value: string) => value.trim()); // only on strings
 */
export function wrapValue<Input = unknown, Output = unknown, This extends object = object>(
  name: string,
  transform: (value: Input, member: Member, self: This) => Output,
): Checked<DecoratorOf<"setter">, This, [Input], SetterCheck<This, Input, Output>>;
export function wrapValue(name: string, transform: Transform): unknown {
  return adapt(name, standard.wrapValue(name, transform));
}

/**
 * Makes a decorator factory usable both bare and called. Bare, it is called with no arguments. A
 * lone class is an argument, unless the factory makes one of our decorators that takes classes.
 *
 * @example
 * const announce = optionalArguments((text: string = "calling") =>
 *   wrapMethod("announce", (method, member) =>
 *     function (...args) {
 *       console.log(text, member.label(this));
 *       return method.apply(this, args);
 *     }));
 */
export const optionalArguments = ((factory: (...args: unknown[]) => AnyFunction) =>
  markAdapted((...args: unknown[]) => {
    if (isMemberDecoration(args)) return factory()(...args);
    if (!isLoneClass(args)) return factory(...args);
    const bare = factory();
    return takesClasses(bare) ? bare(...args) : factory(...args);
  }, false)) as typeof standard.optionalArguments;

/**
 * Makes a decorator factory whose forgotten parentheses are a compile error, and a clear `TypeError`.
 *
 * @example
 * const announce = requiredArguments("announce", (text: string) =>
 *   wrapMethod("announce", (method, member) =>
 *     function (...args) {
 *       console.log(text, member.label(this));
 *       return method.apply(this, args);
 *     }));
 */
export const requiredArguments = ((name: string, factory: (...args: unknown[]) => AnyFunction) => {
  const refuse = adapt(name, standard.requiredArguments(name, factory));
  const decorator = (...args: unknown[]): unknown =>
    isMemberDecoration(args) ? refuse(...args) : factory(...args);
  return markAdapted(decorator, false);
}) as typeof standard.requiredArguments;
