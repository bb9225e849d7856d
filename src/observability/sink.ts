import type { LogEntry, LogLevel } from "./entry.js";
import type { Snapshot } from "./snapshot.js";

/** Where `@logged` sends its entries. */
export interface LogSink {
  (entry: LogEntry): void;
  /** Asked at each call. At a level that is off, no snapshot is taken, and nothing is logged but a throw at `"error"`. */
  isEnabled?: (level: LogLevel) => boolean;
}

/** What an entry has besides its level and its message, while it is being filled in. */
export type Fields = Pick<LogEntry, "event" | "duration"> &
  Partial<Record<"member" | "args" | "result" | "error", Snapshot>>;

/** Hands an entry to a logger, in the parts that loggers take. */
export type Writer = (level: LogLevel, fields: Fields, message: string) => unknown;

/**
 * The key of the `Writer` behind a sink that keeps values out of messages. `@logged` calls it directly,
 * with a message that never had them, which saves putting them into words only to cut them off.
 */
export const VALUE_FREE_WRITER = /* @__PURE__ */ Symbol.for("bedeck.valueFreeWriter");

/** The key of the function by which a sink finds the real one for a call, given the instance. */
export const FIND_SINK = /* @__PURE__ */ Symbol.for("bedeck.findSink");

/** A sink, with what those of `pinoSink` and `winstonSink` may have besides. */
export interface AnySink extends LogSink {
  [VALUE_FREE_WRITER]?: Writer;
  [FIND_SINK]?: (self: unknown) => AnySink;
}

export const consoleSink: LogSink = ({ level, message }) => {
  console[level]("%s", message);
};
