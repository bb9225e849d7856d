import { read } from "../core/util/values.js";
import type { LogEntry } from "./entry.js";
import type { Snapshot } from "./snapshot.js";

/**
 * The part of a message that follows the member: `("42")`, or ` returned 7 in 0.3 ms`. `value` is
 * the arguments, the result or the error, if that is to be shown.
 */
export function describeEvent(
  { event, duration = 0 }: Pick<LogEntry, "event" | "duration">,
  value?: Snapshot,
): string {
  if (event === "call") return `(${value === undefined ? "…" : describeArguments(value)})`;
  const time = `in ${duration.toFixed(1)} ms`;
  const verb = event === "throw" ? "threw" : "returned";
  if (value === undefined) return ` ${verb} ${time}`;
  return ` ${verb} ${event === "throw" ? describeError(value) : JSON.stringify(value)} ${time}`;
}

function describeArguments(args: Snapshot): string {
  return (Array.isArray(args) ? args : [args]).map((item) => JSON.stringify(item)).join(", ");
}

function describeError(error: Snapshot): string {
  const name = read(error, "name");
  const message = read(error, "message");
  const isError = typeof name === "string" && typeof message === "string";
  return isError ? `${name}: ${message}` : JSON.stringify(error);
}
