import type { AnyFunction, MethodLike, StandardDecorator } from "../types.js";
import { describe, isFunction, read } from "../util/values.js";
import { assertContext } from "./context.js";
import type { Initializer } from "./handlers.js";
import type { CheckedDecorator, MemberCheck, RunChecks } from "./member-check.js";

/** The checks of all `Decorators`, as one. */
export interface ComposedCheck<Decorators> extends MemberCheck {
  readonly context: RunChecks<Decorators, this["host"], this["member"]>;
}

/** A decorator that fits just the members that all of `Decorators` fit. */
export type Composed<Decorators extends unknown[]> = {
  [Index in keyof Decorators]: Decorators[Index] extends (
    value: infer Value,
    context: infer Context,
  ) => unknown
    ? (
        // A generic method decorator reads as one for `unknown[]`, though it takes any arguments.
        both: [Value, Context] extends [(...args: infer Args) => infer Result, { kind: "method" }]
          ? unknown[] extends Args
            ? { value: MethodLike<[], Result>; context: { kind: "method" } }
            : { value: Value; context: Context }
          : { value: Value; context: Context },
      ) => void
    : never;
}[number] extends (both: infer Both extends { value: unknown; context: unknown }) => void
  ? "~check" extends { [Index in keyof Decorators]: keyof Decorators[Index] }[number]
    ? CheckedDecorator<Both["value"], Both["context"], ComposedCheck<Decorators>>
    : StandardDecorator<Both["value"], Both["context"]>
  : never;

/**
 * Makes one decorator that acts like the given ones stacked from top to bottom.
 *
 * @example
 * const remoteCall = compose(logged, retry(3), timeout(2000));
 */
// A constraint with a call signature would leak into what the arguments' own types infer.
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export function compose<Decorators extends [Function, ...Function[]]>(
  ...decorators: Decorators
): Composed<Decorators>;
export function compose(...decorators: unknown[]): AnyFunction {
  assertDecorators(decorators);
  const bottomUp = decorators.reverse();

  return (value: unknown, context: unknown) => {
    assertContext("compose", context);
    if (context.kind === "field") {
      return chainInitializers(bottomUp.map((decorator) => decorator(value, context)));
    }
    if (context.kind === "accessor") return decorateAccessor(bottomUp, value, context);
    return bottomUp.reduce((current, decorator) => decorator(current, context) ?? current, value);
  };
}

function decorateAccessor(bottomUp: AnyFunction[], original: unknown, context: unknown): object {
  const initializers: unknown[] = [];
  let accessor = original as { get: unknown; set: unknown };
  for (const decorator of bottomUp) {
    const result = decorator(accessor, context);
    accessor = {
      get: read(result, "get") ?? accessor.get,
      set: read(result, "set") ?? accessor.set,
    };
    initializers.push(read(result, "init"));
  }
  return { ...accessor, init: chainInitializers(initializers) };
}

/** One initializer that runs those which the decorators gave, the topmost first. */
function chainInitializers(bottomUp: unknown[]): Initializer {
  const initializers = bottomUp.filter(isFunction);
  return function (initial) {
    return initializers.reduceRight((result, next) => next.call(this, result), initial);
  };
}

/** Refuses the arguments of a `compose` unless they are one or more functions. */
export function assertDecorators(decorators: unknown[]): asserts decorators is AnyFunction[] {
  if (decorators.length > 0 && decorators.every(isFunction)) return;
  const got = describe(decorators.find((decorator) => !isFunction(decorator)));
  throw new TypeError(`compose: it takes one or more decorators, got ${got}.`);
}
