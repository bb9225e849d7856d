import type { Signal } from "../types.js";
import { hasCode } from "../util/errors.js";
import { read } from "../util/values.js";

/** Whether an error says that the service is in trouble, as opposed to the caller being at fault. */
export function isOutage(error: unknown, signal: Signal | undefined): boolean {
  const ownReason: unknown = signal?.aborted ? signal.reason : undefined;
  if (read(error, "name") === "AbortError") {
    // Node's own APIs wrap the reason for an abort in an `AbortError`.
    return isTimeout(read(error, "cause") ?? ownReason);
  }
  if (isTimeout(error)) return true;
  if (signal?.aborted && error === ownReason) return false;
  const statuses = [
    read(error, "status"),
    read(error, "statusCode"),
    read(read(error, "response"), "status"),
  ];
  return !statuses.some(isClientErrorStatus);
}

export function isRetryable(error: unknown, signal: Signal | undefined): boolean {
  return read(error, "retryable") !== false && isOutage(error, signal);
}

/** Whether a limit of our own turned the call away, so that the service never saw it. */
export function isLocalRefusal(error: unknown): boolean {
  return hasCode(error, "QUEUE_FULL") || hasCode(error, "RATE_LIMIT");
}

function isTimeout(error: unknown): boolean {
  return read(error, "name") === "TimeoutError";
}

function isClientErrorStatus(status: unknown): boolean {
  return (
    typeof status === "number" && status >= 400 && status < 500 && status !== 408 && status !== 429
  );
}
