import { isFunction, isPlainObject, read } from "../core/util/values.js";

// The streams that count are a call's arguments, and the direct properties of a plain-object one.

/**
 * The streams that had been read to their end before a call, such as a server's parsed request. The
 * method cannot be reading those. Most calls have none, and make no array.
 */
export function endedStreams(args: unknown[]): unknown[] | undefined {
  let ended: unknown[] | undefined;
  for (const argument of args) {
    if (typeof argument !== "object" || argument === null) continue;
    for (const value of candidatesIn(argument, false)) {
      if (safely(hasEnded, value)) (ended ??= []).push(value);
    }
  }
  return ended;
}

/** Whether an attempt may have used up a stream, so that the next would get less of it. */
export function hasSpentStream(args: unknown[], ended: unknown[] = []): boolean {
  return args
    .flatMap((argument) => candidatesIn(argument, true))
    .some((value) => !ended.includes(value) && safely(isSpent, value));
}

/** Getters run only after a failure, so that a call which succeeds has no side effect from this. */
function candidatesIn(argument: unknown, runsGetters: boolean): unknown[] {
  const candidates = [argument];
  try {
    if (!isPlainObject(argument)) return candidates;
    for (const key of Object.keys(argument)) {
      candidates.push(
        runsGetters ? argument[key] : Object.getOwnPropertyDescriptor(argument, key)?.value,
      );
    }
  } catch {
    // A throwing getter or a revoked proxy must fail in the method, and not here.
  }
  return candidates;
}

type Candidate = Record<PropertyKey, unknown>;

/** A function is never a stream, though a proxy such as tRPC's client claims to have every method. */
function safely(test: (value: Candidate) => boolean, value: unknown): boolean {
  try {
    return typeof value === "object" && value !== null && test(value as Candidate);
  } catch {
    return false;
  }
}

function hasEnded(value: Candidate): boolean {
  return value.readableEnded === true || value.bodyUsed === true;
}

/** An iterator or a web stream gives no sign of having been read, so it always counts. */
function isSpent(value: Candidate): boolean {
  const has = (method: string): boolean => method in value && isFunction(value[method]);
  // winston's logger is a stream, and is written to by design.
  const isLogger = has("log") && has("write");
  if (has("pipe") && has("on")) return !isLogger && isUsedNodeStream(value);
  const isIterator = has("next") && (Symbol.iterator in value || Symbol.asyncIterator in value);
  return isIterator || has("getReader") || has("getWriter") || value.bodyUsed === true;
}

function isUsedNodeStream(stream: Record<string, unknown>): boolean {
  // `_released` is how form-data says that it has been piped. A `Writable` has no public sign of a
  // write, but the first one clears `sync`.
  const signs = ["destroyed", "readableDidRead", "readableFlowing", "headersSent", "_released"];
  return signs.some((sign) => stream[sign]) || read(stream._writableState, "sync") === false;
}
