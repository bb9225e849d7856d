import { checkOption, checkOptions, functionSubject } from "../core/decorator/options.js";
import { oneLine } from "../core/util/text.js";
import { isPlainObject, read } from "../core/util/values.js";
import type { LogEntry, LogLevel } from "./entry.js";
import { describeEvent } from "./message.js";
import type { Snapshot } from "./snapshot.js";

/** Where `@logged` sends its entries. */
export interface LogSink {
  (entry: LogEntry): void;
  /** Asked at each call. At a level that is off, no snapshot is taken, and only a throw is logged. */
  isEnabled?: (level: LogLevel) => boolean;
}

/** The part of a pino logger that `pinoSink` uses. */
export type PinoLogger = Record<LogLevel, (fields: object, message: string) => void>;

/** The part of a winston logger that `winstonSink` uses. */
export type WinstonLogger = Record<LogLevel, (entry: object) => unknown>;

/** What an entry has besides its level and its message, while it is being filled in. */
export type Fields = Pick<LogEntry, "event" | "duration"> &
  Partial<Record<"member" | "args" | "result" | "error", Snapshot>>;

/** Hands an entry to a logger, in the parts that loggers take. */
type Writer = (level: LogLevel, fields: Fields, message: string) => unknown;

export const consoleSink: LogSink = ({ level, message }) => {
  console[level]("%s", message);
};

/**
 * Sends entries to a pino logger, with an error under `err`. Values are in the fields and not in
 * the message, so pino's own `redact` covers the whole line.
 *
 * @example
 * const audit = logged({ sink: pinoSink(pino()) });
 */
export function pinoSink(logger: PinoLogger): LogSink {
  const isEnabled = createLevelTest("pinoSink", logger);
  const write: Writer = (level, fields, message) => {
    logger[level](fields.error === undefined ? fields : withPinoError(fields), message);
  };
  return Object.assign(withoutValues(write), { isEnabled });
}

/**
 * Sends entries to a winston logger, with their fields. With `values: false`, the arguments, the
 * result and the error are only in the fields, and not in the message too.
 *
 * @example
 * const audit = logged({ sink: winstonSink(winston.createLogger()) });
 */
export function winstonSink(
  logger: WinstonLogger,
  options: { values?: boolean | undefined } = {},
): LogSink {
  const isEnabled = createLevelTest("winstonSink", logger);
  checkOptions(functionSubject("winstonSink"), options, { values: "boolean" });
  const write: Writer = (level, fields, message) => {
    // As one object: given a message apart, winston drops the fields if there is a `%s` in it.
    logger[level]({ ...fields, level, message });
  };
  const sink: LogSink = (entry) => {
    write(entry.level, entry, entry.message);
  };
  return Object.assign(options.values === false ? withoutValues(write) : sink, { isEnabled });
}

/** Checks a logger, and makes its sink's `isEnabled`. With no `isLevelEnabled`, all levels are on. */
function createLevelTest(
  name: string,
  logger: Record<LogLevel, unknown> & { isLevelEnabled?(level: LogLevel): boolean },
): (level: LogLevel) => boolean {
  checkOption(functionSubject(name), "logger.info", read(logger, "info"), "function");
  // A level that a logger with custom levels lacks counts as on, so that the failure is reported.
  const lacking = (["debug", "warn"] as LogLevel[]).filter((level) => !logger[level]);
  return (level) => logger.isLevelEnabled?.(level) !== false || lacking.includes(level);
}

/**
 * The writer behind each sink that keeps values out of messages. `@logged` calls it directly, with
 * a message that never had them, which saves putting them into words only to cut them off.
 */
export const valueFreeWriters = /* @__PURE__ */ new WeakMap<object, Writer>();

/** Makes a sink that takes the values out of each message, also for a user's sink that calls it. */
function withoutValues(write: Writer): LogSink {
  function sink({ level, message, ...fields }: LogEntry): void {
    const label = oneLine(fields.member);
    const words = describeEvent(fields);
    // Only the prefix and a word such as "new" come before the member.
    const start = Math.max(message.indexOf(label + words.charAt(0)), 0);
    write(level, fields, message.slice(0, start) + label + words);
  }
  valueFreeWriters.set(sink, write);
  return sink;
}

function withPinoError({ error, ...fields }: Fields): object {
  return { ...fields, err: toPinoError(error) };
}

/** pino takes an error's `type` from its constructor, and from its `name` only if it has none. */
function toPinoError(error: unknown): unknown {
  if (!isPlainObject(error)) return error;
  const { errors } = error;
  const inner = Array.isArray(errors) ? { errors: errors.map(toPinoError) } : {};
  return Object.assign(Object.create(null), error, inner);
}
