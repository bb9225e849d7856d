import { aFunction, checkOption, functionSubject } from "../core/util/options.js";
import { read } from "../core/util/values.js";
import type { Snapshot } from "./snapshot.js";

/** The levels that the console, pino and winston all have. */
export type LogLevel = "debug" | "info" | "warn" | "error";

/** One line of a log. All of it is small, JSON-safe and redacted. */
export interface LogEntry {
  readonly event: "call" | "return" | "throw";
  readonly level: LogLevel;
  /** As in `"UserService.load"`. */
  readonly member: string;
  /** One line that says it all, the prefix included. */
  readonly message: string;
  /** On a `"call"`. */
  readonly args?: Snapshot;
  /** On a `"return"`. */
  readonly result?: Snapshot;
  /** On a `"throw"`. */
  readonly error?: Snapshot;
  /** In milliseconds, on a `"return"` or a `"throw"`. */
  readonly duration?: number;
}

/** Where `@logged` sends its entries. */
export type LogSink = (entry: LogEntry) => void;

/** The part of a pino logger that `pinoSink` uses. */
export type PinoLogger = Record<LogLevel, (fields: object, message: string) => void>;

/** The part of a winston logger that `winstonSink` uses. */
export type WinstonLogger = Record<LogLevel, (entry: object) => unknown>;

export function consoleSink({ level, message }: LogEntry): void {
  console[level]("%s", message);
}

/**
 * Sends entries to a pino logger, with their fields, and with an error under `err`.
 *
 * @example
 * const audit = logged({ sink: pinoSink(pino()) });
 */
export function pinoSink(logger: PinoLogger): LogSink {
  checkLogger("pinoSink", logger);
  return ({ level, message, error, ...fields }) => {
    logger[level](error === undefined ? fields : { ...fields, err: error }, message);
  };
}

/**
 * Sends entries to a winston logger, with their fields.
 *
 * @example
 * const audit = logged({ sink: winstonSink(winston.createLogger()) });
 */
export function winstonSink(logger: WinstonLogger): LogSink {
  checkLogger("winstonSink", logger);
  // As one object: given a message apart, winston drops the fields if there is a `%s` in it.
  return (entry) => {
    logger[entry.level]({ ...entry });
  };
}

function checkLogger(name: string, logger: unknown): void {
  checkOption(functionSubject(name), "logger.info", read(logger, "info"), aFunction);
}
