import { signalIn } from "../../core/async/signal.js";
import type { PartitionOptions } from "../../core/state/partitions.js";
import { isObject, isPlainObject } from "../../core/util/values.js";
import type { ValueClass } from "./contents.js";

/** Says which calls share an entry. */
export interface KeyOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends PartitionOptions<This, Args> {
  /** What to compare in place of the arguments. By default, all of them but the call's signal. */
  key?: (this: This, ...args: Args) => unknown;
  /** Classes whose instances are compared by their `toJSON()`, which must show all that matters. */
  byValue?: readonly ValueClass[];
}

/** Whether arguments are their own key: no objects, and so no signal, and no `undefined` at the end. */
export function arePrimitives(args: readonly unknown[]): boolean {
  for (let index = 0; index < args.length; index++) {
    if (typeof args[index] === "object") return false;
  }
  return args.length === 0 || args[args.length - 1] !== undefined;
}

/** The values that tell one call from another: all but its signal, and any `undefined` at the end. */
export function keyValues(
  key: KeyOptions["key"],
  self: unknown,
  args: unknown[],
): readonly unknown[] {
  const given = key ? [key.apply(self, args)] : args;
  let signalAt = given.findIndex(signalIn);
  if (signalAt < 0) signalAt = given.findIndex(hasAbsentSignal);
  if (signalAt < 0 && given[given.length - 1] !== undefined) return given;
  const values = given.map((value, index) => (index === signalAt ? withoutSignal(value) : value));
  while (values.length > 0 && values.at(-1) === undefined) values.pop();
  return values;
}

/** Whether this is `{ signal: undefined }`, which must share an entry with a call that has a signal. */
function hasAbsentSignal(value: unknown): boolean {
  try {
    return (
      isObject(value) && "signal" in value && isPlainObject(value) && value.signal === undefined
    );
  } catch {
    return false;
  }
}

/** What is left of an argument once the signal is out of it: `undefined`, if that was all. */
function withoutSignal(argument: unknown): unknown {
  if (!isPlainObject(argument)) return undefined;
  const properties = Object.getOwnPropertyDescriptors(argument);
  delete properties.signal;
  if (Reflect.ownKeys(properties).length === 0) return undefined;
  return Object.create(Reflect.getPrototypeOf(argument), properties);
}
