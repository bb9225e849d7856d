import type { Signal } from "../types.js";
import { read } from "../util/values.js";
import { blamesCaller, statusOf } from "./status.js";

/**
 * Whether an error says that the service is in trouble, and not that the caller is at fault or has
 * cancelled. It is what `@fallback` goes by, and does not follow an error's `cause`. An error that it
 * does not know, such as a `TypeError`, counts as an outage.
 *
 * @example
 * isOutage(Object.assign(new Error("Not Found"), { status: 404 })); // false
 */
export function isOutage(error: unknown, signal?: Signal): boolean {
  const reason: unknown = signal?.reason;
  // Node's own APIs wrap the reason for an abort in an `AbortError`.
  if (isAbort(error)) return isTimeout(read(error, "cause") ?? reason);
  const status = statusOf(error);
  // Each client has its own error for a cancelled call, so the signal is asked instead.
  if (signal?.aborted && !isTimeout(reason)) return error !== reason && (status ?? 0) >= 500;
  return isTimeout(error) || status === undefined || !blamesCaller(status);
}

/** Whether an error says that the thing asked for does not exist. */
export function isGone(error: unknown): boolean {
  const status = statusOf(error);
  return status === 404 || status === 410;
}

export function isTimeout(error: unknown): boolean {
  return read(error, "name") === "TimeoutError";
}

export function isAbort(error: unknown): boolean {
  return read(error, "name") === "AbortError";
}
