import { isFunction, isObject, isPlainObject, read } from "../core/util/values.js";

const NONE: readonly unknown[] = [];

/**
 * The arguments that were read to their end before the call, such as a server's parsed request. The
 * method cannot be reading those, so they do not stand in the way of another attempt.
 */
export function endedArguments(args: unknown[]): readonly unknown[] {
  return args.some(hasEnded) ? args.filter(hasEnded) : NONE;
}

/** Whether an attempt may have used up an argument, so that the next would get less of it. */
export function hasSpentArgument(args: unknown[], ended: readonly unknown[]): boolean {
  return args.some((argument) => {
    try {
      if (ended.includes(argument)) return false;
      const properties = isPlainObject(argument) ? Object.values(argument) : [];
      return isSpent(argument) || properties.some(isSpent);
    } catch {
      // A throwing getter or a revoked proxy is for the method to run into.
      return false;
    }
  });
}

function hasEnded(value: unknown): boolean {
  try {
    return isObject(value) && (value.readableEnded === true || value.bodyUsed === true);
  } catch {
    return false;
  }
}

function isSpent(value: unknown): boolean {
  if (!isObject(value)) return false;
  if (isFunction(value.pipe) && isFunction(value.on)) return isUsedNodeStream(value);
  const isIterator =
    isFunction(value.next) && (Symbol.iterator in value || Symbol.asyncIterator in value);
  const isWebStream = isFunction(value.getReader) || isFunction(value.getWriter);
  return isIterator || isWebStream || value.bodyUsed === true;
}

function isUsedNodeStream(stream: Record<string, unknown>): boolean {
  // `_released` is how form-data says that it has been piped. A `Writable` has no public sign of a
  // write, but the first one clears `sync`.
  const signs = ["destroyed", "readableDidRead", "readableFlowing", "headersSent", "_released"];
  return signs.some((sign) => stream[sign]) || read(stream._writableState, "sync") === false;
}
