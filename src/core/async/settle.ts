import { linkDerived } from "../stack/derived-promise.js";
import type { AnyFunction } from "../types.js";
import { isThenable } from "../util/values.js";

/** What `settle` returns: a promise just when `Value` is one, and either if that is not known. */
export type Settled<Value, Result> = unknown extends Value
  ? Result | Promise<Awaited<Result>>
  : Value extends PromiseLike<unknown>
    ? Promise<Awaited<Result>>
    : Result;

/**
 * Like `then`, but synchronous when `run` is. As with `then`, `onError` does not see what `onValue`
 * throws.
 *
 * @example
 * const frozenResult = wrapMethod("frozenResult", (method) =>
 *   function (...args) {
 *     return settle(() => method.apply(this, args), (value) => Object.freeze(value));
 *   });
 */
export function settle<Value, Result, Recovered = never>(
  run: () => Value,
  onValue: (value: Awaited<Value>) => Result,
  onError?: (error: unknown) => Recovered,
): Settled<Value, Result | Recovered>;
export function settle(
  run: () => unknown,
  onValue: (value: unknown) => unknown,
  onError?: (error: unknown) => unknown,
): unknown {
  return settleCall(run, undefined, [], onValue, onError);
}

/** `settle` for a call of a method, which needs no closure and so adds one frame to a stack. */
export function settleCall(
  method: AnyFunction,
  self: unknown,
  args: unknown[],
  onValue: (value: unknown) => unknown,
  onError?: (error: unknown) => unknown,
): unknown {
  let value: unknown;
  try {
    value = method.apply(self, args);
  } catch (error) {
    if (!onError) throw error;
    return onError(error);
  }
  if (!isThenable(value)) return onValue(value);
  return linkDerived(value, Promise.resolve(value).then(onValue, onError));
}
