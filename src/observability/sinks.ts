import { checkOptions, functionSubject } from "../core/decorator/options.js";
import { oneLine } from "../core/util/text.js";
import { defineHidden, isPlainObject } from "../core/util/values.js";
import type { LogEntry, LogLevel } from "./entry.js";
import { sinkOf } from "./logger-sink.js";
import { describeEvent } from "./message.js";
import { type Fields, type LogSink, VALUE_FREE_WRITER, type Writer } from "./sink.js";

/** The part of a pino logger that `pinoSink` uses. */
export type PinoLogger = Record<LogLevel, (fields: object, message: string) => void>;

/** The part of a winston logger that `winstonSink` uses. */
export type WinstonLogger = Record<LogLevel, (entry: object) => unknown>;

/**
 * Sends entries to a pino logger, with an error under `err`. Values are in the fields and not in
 * the message, so pino's own `redact` covers the whole line. Pass a function to find the logger for
 * each call, on the instance or in the request.
 *
 * @example
 * const audit = logged({ sink: pinoSink(pino()) });
 */
export function pinoSink(logger: PinoLogger): LogSink;
export function pinoSink<This>(
  logger: PinoLogger | ((this: This) => PinoLogger),
): ((this: This, entry: LogEntry) => void) & Pick<LogSink, "isEnabled">;
export function pinoSink(given: unknown): LogSink {
  return sinkOf("pinoSink", given, (logger: PinoLogger) =>
    withoutValues((level, fields, message) => {
      logger[level](fields.error === undefined ? fields : withPinoError(fields), message);
    }),
  );
}

/**
 * Sends entries to a winston logger, with their fields. With `values: false`, the arguments, the
 * result and the error are only in the fields, and not in the message too. Pass a function to find the
 * logger for each call.
 *
 * @example
 * const audit = logged({ sink: winstonSink(winston.createLogger()) });
 */
export function winstonSink(
  logger: WinstonLogger,
  options?: { values?: boolean | undefined },
): LogSink;
export function winstonSink<This>(
  logger: WinstonLogger | ((this: This) => WinstonLogger),
  options?: { values?: boolean | undefined },
): ((this: This, entry: LogEntry) => void) & Pick<LogSink, "isEnabled">;
export function winstonSink(
  given: unknown,
  options: { values?: boolean | undefined } = {},
): LogSink {
  checkOptions(functionSubject("winstonSink"), options, { values: "boolean" });
  const { values = true } = options;
  return sinkOf("winstonSink", given, (logger: WinstonLogger) => {
    const write: Writer = (level, fields, message) => {
      // As one object: given a message apart, winston drops the fields if there is a `%s` in it.
      logger[level]({ ...fields, level, message });
    };
    return values ? (entry) => void write(entry.level, entry, entry.message) : withoutValues(write);
  });
}

/** Makes a sink that takes the values out of each message, also for a user's sink that calls it. */
function withoutValues(write: Writer): LogSink {
  function sink({ level, message, ...fields }: LogEntry): void {
    const label = oneLine(fields.member);
    const words = describeEvent(fields);
    // Only the prefix and a word such as "new" come before the member.
    const start = Math.max(message.indexOf(label + words.charAt(0)), 0);
    write(level, fields, message.slice(0, start) + label + words);
  }
  return defineHidden(sink, VALUE_FREE_WRITER, write);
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
