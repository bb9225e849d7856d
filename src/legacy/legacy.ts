import type { AnyFunction } from "../core/types.js";
import { describe, isFunction } from "../core/util/values.js";
import type { Composed, HasCheck, MemberCheck, RunChecks } from "../index.js";
import { adapt, isAdapted } from "./adapter.js";
import type { CheckedDecorator, DecoratorOf, LegacyDecorator, MethodDescriptor } from "./types.js";

/** One of the root's checks, made to test a member's key in place of a context. */
export interface AdaptedCheck<Check extends MemberCheck> extends MemberCheck {
  readonly context: KeyVerdict<keyof RunChecks<[HasCheck<Check>], this["host"], this["member"]>>;
}

/**
 * The type that a member's key must have to pass a check, since a legacy decorator gets a key and no
 * context. A check that passes says `"kind"`, which becomes `{ valueOf: unknown }`, and every key fits.
 * One that fails says, for example, `"decorate an async method"`, and the compiler prints that.
 */
export type KeyVerdict<Names extends PropertyKey> = Record<
  Names extends "kind" ? "valueOf" : Names,
  unknown
>;

/** The legacy decorator that fits the members which a standard one's `Value` and `Context` fit. */
export type AdaptedSignature<Value, Context> = [Extract<Context, { kind: unknown }>] extends [never]
  ? DecoratorOf<DecoratorContext["kind"]>
  : [Extract<Context, { kind: unknown }>] extends [{ kind: "method" }]
    ? LegacyDecorator<unknown, MethodDescriptor<Value, "decorate a method that fits the decorator">>
    : DecoratorOf<Extract<Context, { kind: unknown }>["kind"] & DecoratorContext["kind"]>;

/** The type of a standard decorator once it is adapted. */
export type Adapted<Standard> = "~legacy" extends keyof Standard
  ? Standard
  : Composed<[Standard]> extends (value: infer Value, context: infer Context) => void
    ? "~check" extends keyof Standard
      ? [Standard, AdaptedSignature<Value, Context>] extends [
          HasCheck<infer Check>,
          (target: never, key: never, descriptor: infer Descriptor) => void,
        ]
        ? CheckedDecorator<unknown, Descriptor, AdaptedCheck<Check>>
        : never
      : AdaptedSignature<Value, Context>
    : never;

/**
 * Adapts a standard decorator to `experimentalDecorators`. Pass the decorator, not its factory.
 * Applying it throws if it replaces a class, intercepts a field, or adds an initializer to a member.
 *
 * @example
 * const announce = legacy((method: (...args: never[]) => unknown, context: ClassMethodDecoratorContext) => {
 *   console.log("defined", context.name);
 * });
 */
// A constraint with a call signature would leak into what the argument's own type infers.
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export function legacy<Standard extends Function>(decorator: Standard): Adapted<Standard>;
export function legacy(decorator: unknown): AnyFunction {
  if (!isFunction(decorator)) {
    throw new TypeError(`legacy: it takes a standard decorator, got ${describe(decorator)}.`);
  }
  return isAdapted(decorator) ? decorator : adapt(decorator.name || "legacy", decorator);
}
