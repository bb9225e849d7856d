import { isFunction, isObject, isPlainObject, read } from "../core/util/values.js";

/**
 * The arguments that an attempt could use up. One that was read to its end before the call, such as
 * a server's parsed request, is left out: the method cannot be reading that.
 */
export function liveArguments(args: unknown[]): unknown[] {
  return args.some(hasEnded) ? args.filter((argument) => !hasEnded(argument)) : args;
}

/** Whether an attempt may have used up an argument, so that the next would get less of it. */
export function isSpentArgument(argument: unknown): boolean {
  try {
    return isSpent(argument) || (isPlainObject(argument) && Object.values(argument).some(isSpent));
  } catch {
    // A throwing getter or a revoked proxy is for the method to run into.
    return false;
  }
}

function hasEnded(value: unknown): boolean {
  try {
    return isObject(value) && (value.readableEnded === true || value.bodyUsed === true);
  } catch {
    return false;
  }
}

/** An iterator or a web stream gives no sign of having been read, so it always counts. */
function isSpent(value: unknown): boolean {
  if (!isObject(value)) return false;
  if (isFunction(value.pipe) && isFunction(value.on)) return isUsedNodeStream(value);
  return (
    (isFunction(value.next) && (Symbol.iterator in value || Symbol.asyncIterator in value)) ||
    isFunction(value.getReader) ||
    isFunction(value.getWriter) ||
    value.bodyUsed === true
  );
}

function isUsedNodeStream(stream: Record<string, unknown>): boolean {
  // `_released` is how form-data says that it has been piped. A `Writable` has no public sign of a
  // write, but the first one clears `sync`.
  const signs = ["destroyed", "readableDidRead", "readableFlowing", "headersSent", "_released"];
  return signs.some((sign) => stream[sign]) || read(stream._writableState, "sync") === false;
}
