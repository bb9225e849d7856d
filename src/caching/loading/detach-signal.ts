import { onAbort, signalIn } from "../../core/async/signal.js";
import { isTimeout } from "../../core/errors/outage.js";
import { ignore } from "../../core/util/values.js";

/**
 * The arguments for work that outlives its call. A request's signal often aborts just because the
 * request has ended, so it is replaced by one that follows it only for a timeout.
 */
export function detachSignal(given: unknown[]): { args: unknown[]; stopFollowing: () => void } {
  const index = given.findIndex(signalIn);
  const holder = given[index];
  const signal = signalIn(holder);
  if (!signal) return { args: given, stopFollowing: ignore };

  const controller = new AbortController();
  const args = [...given];
  args[index] = holder === signal ? controller.signal : withSignal(holder, controller.signal);
  const stopFollowing = onAbort(signal, () => {
    if (isTimeout(signal.reason)) controller.abort(signal.reason);
  });
  return { args, stopFollowing };
}

/** A spread would lose the properties that are not enumerable, which the key counts. */
function withSignal(holder: unknown, signal: AbortSignal): object {
  const properties = Object.getOwnPropertyDescriptors(holder);
  return Object.defineProperties(
    {},
    { ...properties, ...Object.getOwnPropertyDescriptors({ signal }) },
  );
}
