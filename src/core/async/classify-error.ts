import type { Signal } from "../types.js";
import { hasCode } from "../util/errors.js";
import { isObject, read } from "../util/values.js";
import { blamesCaller, statusOf } from "./error-shapes.js";

/** Causes are followed this far, since they can form a cycle. */
const MAX_CAUSES = 8;

/** Whether an error says that the service is in trouble, as opposed to the caller being at fault. */
export function isOutage(error: unknown, signal: Signal | undefined): boolean {
  const reason: unknown = signal?.reason;
  // Node's own APIs wrap the reason for an abort in an `AbortError`.
  if (isAbort(error)) return isTimeout(read(error, "cause") ?? reason);
  const status = statusOf(error);
  // Each client has its own error for a cancelled call, so the signal is asked instead.
  if (signal?.aborted && !isTimeout(reason)) return error !== reason && (status ?? 0) >= 500;
  return isTimeout(error) || status === undefined || !blamesCaller(status);
}

/** An error, followed by its causes down to the first that says what went wrong. */
export function causeChain(error: unknown, room = MAX_CAUSES): unknown[] {
  const cause = read(error, "cause");
  const saysNothing = statusOf(error) === undefined && !isAbort(error) && !isTimeout(error);
  // A client may abort for a deadline of its own, so an abort as the cause proves nothing.
  const follows = saysNothing && room > 1 && isObject(cause) && !isAbort(cause);
  return follows ? [error, ...causeChain(cause, room - 1)] : [error];
}

/** Whether a limit of our own turned the call away, so that the service never saw it. */
export function isLocalRefusal(error: unknown): boolean {
  return hasCode(error, "QUEUE_FULL") || hasCode(error, "RATE_LIMIT");
}

/** Whether an error says that the thing asked for does not exist. */
export function isGone(error: unknown): boolean {
  const status = statusOf(error);
  return status === 404 || status === 410;
}

export function isTimeout(error: unknown): boolean {
  return read(error, "name") === "TimeoutError";
}

function isAbort(error: unknown): boolean {
  return read(error, "name") === "AbortError";
}
