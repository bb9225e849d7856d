import { assertDecorators } from "../core/decorator/compose.js";
import type { AnyFunction } from "../core/types.js";
import { isObject } from "../core/util/values.js";
import type { ComposedCheck } from "../index.js";
import { markAdapted, takesClasses } from "./adapter.js";
import { isLoneClass } from "./placement.js";
import type { CheckedDecorator, LegacyDecorator } from "./types.js";

/** A decorator that fits just the members that all of `Decorators` fit. A foreign one fits any. */
export type Composed<Decorators extends unknown[]> = {
  [Index in keyof Decorators]: (
    all: "~legacy" extends keyof Decorators[Index]
      ? Decorators[Index] extends (
          target: infer This,
          key: infer Key,
          descriptor: infer Descriptor,
        ) => void
        ? { target: This; key: Key; descriptor: Descriptor }
        : never
      : { target: unknown; key: unknown; descriptor: unknown },
  ) => void;
}[number] extends (
  all: infer All extends { target: unknown; key: unknown; descriptor: unknown },
) => void
  ? "~check" extends { [Index in keyof Decorators]: keyof Decorators[Index] }[number]
    ? CheckedDecorator<All["target"], All["descriptor"], ComposedCheck<Decorators>>
    : LegacyDecorator<All["target"], OrAny<All["descriptor"]>, OrAny<All["key"]>>
  : never;

/** `Argument`, or if nothing is asked of it, a type that also lets it be left out. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
export type OrAny<Argument> = unknown extends Argument ? object | PropertyKey | void : Argument;

/**
 * Makes one decorator that acts like the given ones stacked from top to bottom. They are legacy
 * decorators: ours, or anyone's, such as Nest's `UseGuards(...)`.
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
  return markAdapted((...args: unknown[]) => {
    const [target, key, descriptor] = args;
    if (isLoneClass(args)) {
      return decorators.reduceRight((Class, decorator) => decorator(Class) ?? Class, target);
    }
    // They get a copy, since one that returns a new descriptor may go on reading the old one.
    const result = decorators.reduceRight(
      (current, decorator) => decorator(target, key, current) ?? current,
      isObject(descriptor) ? { ...descriptor } : descriptor,
    );
    return isObject(descriptor) ? overwrite(descriptor, result) : result;
  }, decorators.some(takesClasses));
}

/** Changes a descriptor in place, since Nest's `applyDecorators` drops what is returned. */
function overwrite(descriptor: object, replacement: unknown): object {
  for (const key of Object.keys(descriptor)) Reflect.deleteProperty(descriptor, key);
  return Object.assign(descriptor, replacement);
}
