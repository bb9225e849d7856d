import type { PartitionOptions } from "../core/partition.js";
import { signalIn } from "../core/signal.js";
import { isPlainObject } from "../core/values.js";

/** Says which calls share an entry. */
export interface KeyOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends PartitionOptions<This, Args> {
  /** What to compare in place of the arguments. By default, all of them but the call's signal. */
  key?: (this: This, ...args: Args) => unknown;
}

/** The values that tell one call from another. */
export function keyValues(
  key: KeyOptions["key"],
  self: unknown,
  args: unknown[],
): readonly unknown[] {
  if (key) return [key.apply(self, args)];
  const holder = args.findIndex(signalIn);
  if (holder < 0 && args[args.length - 1] !== undefined) return args;
  const values = args.map((argument, index) =>
    index === holder ? withoutSignal(argument) : argument,
  );
  while (values.length > 0 && values.at(-1) === undefined) values.pop();
  return values;
}

/** What is left of an argument once the signal is out of it: `undefined`, if that was all. */
function withoutSignal(argument: unknown): unknown {
  if (!isPlainObject(argument)) return undefined;
  const properties = Object.getOwnPropertyDescriptors(argument);
  delete properties.signal;
  if (Reflect.ownKeys(properties).length === 0) return undefined;
  return Object.create(Reflect.getPrototypeOf(argument), properties);
}
