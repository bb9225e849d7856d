import type { Member } from "../core/decorator/member.js";
import { checkOption, checkOptions, type Expectation } from "../core/decorator/options.js";
import type { Method } from "../core/types.js";
import { notify, reportFailure } from "../core/util/notify.js";
import { oneLine } from "../core/util/text.js";
import { ignore, isFunction } from "../core/util/values.js";
import type { LogEntry, LogLevel } from "./entry.js";
import { describeEvent } from "./message.js";
import { createSecretTest, REDACTED, wordsOf } from "./secret-keys.js";
import {
  type AnySink,
  consoleSink,
  type Fields,
  FIND_SINK,
  type LogSink,
  VALUE_FREE_WRITER,
} from "./sink.js";
import { isTakingSnapshot, snapshot } from "./snapshot.js";
import { watchCall } from "./watch-call.js";

/** The options of `@logged`. */
export interface LoggedOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> {
  /** Where entries go. By default, the console. */
  sink?: ((this: This, entry: LogEntry) => ReturnType<LogSink>) & Pick<LogSink, "isEnabled">;
  /** The level of calls and returns. Default `"info"`. */
  level?: LogLevel;
  /** The level of a throw, or a function that gives it for each error. Default `"error"`. */
  errorLevel?: LogLevel | ((this: This, error: unknown) => LogLevel);
  /** Goes before each message. */
  prefix?: string;
  /** `false` leaves the arguments out, and a function picks what to show of them. */
  args?: boolean | ((this: This, ...args: Args) => unknown);
  /** `false` leaves the result out, and a function picks what to show of it. */
  result?: boolean | ((this: This, result: Result) => unknown);
  /** `false` leaves the error out, and a function picks what to show of it. */
  error?: boolean | ((this: This, error: unknown) => unknown);
  /** Keys whose values are secret, besides the usual ones. */
  redact?: readonly string[];
}

const LEVELS = '"debug", "info", "warn" or "error"';

const aLevel: Expectation = [LEVELS, isLevel];

const aPicker: Expectation = [
  "false or a function",
  (value) => typeof value === "boolean" || isFunction(value),
];

/**
 * Wraps a function so that each call writes an entry before it and one after it. `verb` tells a
 * constructor, a getter and a setter from a method.
 */
export function logCalls(
  method: Method,
  member: Member,
  options: LoggedOptions,
  verb: "" | "new " | "get " | "set ",
  hidesByDefault = false,
): Method {
  checkOptions(member, options, {
    sink: "function",
    level: aLevel,
    errorLevel: [`${LEVELS}, or a function`, (value) => isFunction(value) || isLevel(value)],
    prefix: "string",
    args: aPicker,
    result: aPicker,
    error: aPicker,
    redact: [
      "an array of keys",
      (keys) => Array.isArray(keys) && keys.every((key) => typeof key === "string" && wordsOf(key)),
    ],
  });
  const {
    level = "info",
    errorLevel = "error",
    error: pickError = true,
    prefix,
    args: pickArgs = !hidesByDefault,
    // Neither a setter nor a constructor has a result worth showing, unless it is asked for.
    result: pickResult = !hidesByDefault && (verb === "" || verb === "get "),
  } = options;
  const isSecret = createSecretTest(options.redact);
  const given: AnySink = options.sink ?? consoleSink;
  const findSink = given[FIND_SINK];
  // The value of a getter or a setter is redacted if the member's name is a secret key.
  const redactByName = (value: unknown): unknown =>
    (verb === "get " || verb === "set ") && isSecret(String(member.name), value) ? REDACTED : value;

  const lead = prefix ? `${prefix} ${verb}` : verb;
  let last = { label: "", heading: oneLine(lead) };

  /** The start of a message. It is kept, because it changes only when a subclass calls. */
  function headingFor(label: string): string {
    if (label !== last.label) last = { label, heading: oneLine(lead + label) };
    return last.heading;
  }

  /** Writes an entry, with a snapshot of `value` under `field`. */
  function write(
    sink: AnySink,
    self: object,
    entryLevel: LogLevel,
    fields: Fields,
    field: "args" | "result" | "error",
    value: unknown,
  ): unknown {
    // A call that a `toJSON` makes during a snapshot is not logged: it could recurse for ever.
    if (isTakingSnapshot()) return undefined;
    // A thrown `undefined` is worth showing.
    if (value !== undefined || (field === "error" && pickError === true)) {
      fields[field] = snapshot(value, isSecret);
    }
    const label = member.label(self);
    const valueFreeWriter = sink[VALUE_FREE_WRITER];
    if (valueFreeWriter) {
      fields.member = label;
      return valueFreeWriter(entryLevel, fields, headingFor(label) + describeEvent(fields));
    }
    const message = headingFor(label) + oneLine(describeEvent(fields, fields[field]));
    return sink.call(self, { ...fields, level: entryLevel, member: label, message });
  }

  function writeCall(sink: AnySink, self: object, args: unknown[]): unknown {
    return write(
      sink,
      self,
      level,
      { event: "call" },
      "args",
      pick(pickArgs, self, args, args.map(redactByName)),
    );
  }

  function writeReturn(sink: AnySink, self: object, duration: number, result: unknown): unknown {
    const shown = pick(pickResult, self, [result], redactByName(result));
    return write(sink, self, level, { event: "return", duration }, "result", shown);
  }

  /** If `errorLevel` fails, that is reported like any other callback's failure, and the error still shows. */
  function levelOf(self: object, error: unknown): LogLevel {
    if (!isFunction(errorLevel)) return errorLevel;
    const chosen = pick(errorLevel, self, [error], undefined);
    notify(() => checkOption(member, "errorLevel", chosen, aLevel));
    return isLevel(chosen) ? chosen : "error";
  }

  function writeThrow(sink: AnySink, self: object, duration: number, error: unknown): unknown {
    const entryLevel = levelOf(self, error);
    if (entryLevel !== "error" && !isEnabled(sink, entryLevel)) return undefined;
    const shown = pick(pickError, self, [error], error);
    return write(sink, self, entryLevel, { event: "throw", duration }, "error", shown);
  }

  return function (...args) {
    // Both entries of a call go to one sink. If that cannot be found, they are dropped.
    let sink: AnySink = findSink ? ignore : given;
    if (findSink) notify(() => (sink = findSink(this)));
    const isOn = isEnabled(sink, level);
    if (isOn) notify(() => writeCall(sink, this, args));
    const start = performance.now();
    return watchCall(method, this, args, (failed, outcome) => {
      if (failed) return writeThrow(sink, this, performance.now() - start, outcome);
      return isOn ? writeReturn(sink, this, performance.now() - start, outcome) : undefined;
    });
  };
}

function isLevel(value: unknown): value is LogLevel {
  return typeof value === "string" && /^(debug|info|warn|error)$/.test(value);
}

/** If the sink's `isEnabled` throws, the level counts as enabled. */
function isEnabled(sink: LogSink, level: LogLevel): boolean {
  let answer = true;
  notify(() => (answer = sink.isEnabled?.(level) ?? true));
  return answer;
}

/** Applies the option `args`, `result` or `error`: `whole`, what a picker makes of `values`, or nothing. */
function pick(
  picker: boolean | ((...values: unknown[]) => unknown),
  self: object,
  values: unknown[],
  whole: unknown,
): unknown {
  if (!isFunction(picker)) return picker ? whole : undefined;
  try {
    const picked = picker.apply(self, values);
    // An async picker cannot be waited for, but its rejection must not go unhandled.
    if (picked !== values[0] && picked instanceof Promise) picked.catch(reportFailure);
    return picked;
  } catch (error) {
    // Show nothing, because the picker may have been there to hide a secret.
    reportFailure(error);
    return undefined;
  }
}
