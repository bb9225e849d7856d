import { checkOption, functionSubject } from "../core/decorator/options.js";
import type { AnyFunction } from "../core/types.js";
import { defineHidden, describe, ignore, isFunction, read } from "../core/util/values.js";
import { warnOnce } from "../core/util/warn-once.js";
import type { LogEntry, LogLevel } from "./entry.js";
import { FIND_SINK, type LogSink } from "./sink.js";

type Logger = Record<LogLevel, unknown> & { isLevelEnabled?(level: LogLevel): boolean };

/**
 * Makes the sink for a logger, or for a function that finds one at each call.
 *
 * @param writerFor Makes a sink that writes to one logger.
 */
export function sinkOf(
  name: string,
  given: unknown,
  writerFor: (logger: never) => LogSink,
): LogSink {
  const create = (logger: unknown): LogSink =>
    Object.assign(writerFor(logger as never), { isEnabled: levelTestOf(logger as Logger) });
  // `pino` itself has `levels`, and would make a new logger for each call.
  if (isFunction(given) && !("info" in given || "levels" in given)) {
    return findingSink(name, given, create);
  }
  checkOption(functionSubject(name), "logger.info", read(given, "info"), "function");
  return create(given);
}

function findingSink(
  name: string,
  findLogger: AnyFunction,
  create: (logger: unknown) => LogSink,
): LogSink {
  const sinks = new WeakMap<object, LogSink>();
  const report = warnOnce(functionSubject(name), (error) => console.error(error));

  function findSink(self: unknown): LogSink {
    const logger = findLogger.call(self);
    if (!isLogger(logger)) {
      report("logger", `its function must return a logger, got ${describe(logger)}.`);
      return ignore;
    }
    const sink = sinks.get(logger) ?? create(logger);
    sinks.set(logger, sink);
    return sink;
  }

  // `@logged` calls only `findSink`. The rest is for a user's sink that wraps this one.
  function sink(this: unknown, entry: LogEntry): void {
    findSink(this)(entry);
  }
  sink.isEnabled = (level: LogLevel): boolean => findSink(undefined).isEnabled?.(level) ?? true;
  return defineHidden(sink, FIND_SINK, findSink);
}

function isLogger(value: unknown): value is object {
  return isFunction(read(value, "info"));
}

/** With no `isLevelEnabled`, all levels are on. */
function levelTestOf(logger: Logger): (level: LogLevel) => boolean {
  // A level that a logger with custom levels lacks counts as on, so that the failure is reported.
  const lacking = (["debug", "warn"] as LogLevel[]).filter((level) => !logger[level]);
  return (level) => logger.isLevelEnabled?.(level) !== false || lacking.includes(level);
}
