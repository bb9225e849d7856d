import type { Member } from "../core/decorator/member.js";
import { checkOptions, type Expectation } from "../core/decorator/options.js";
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
  /** The level of calls and returns. Default `"info"`. A throw is always `"error"`. */
  level?: LogLevel;
  /** Goes before each message. */
  prefix?: string;
  /** `false` leaves the arguments out, and a function picks what to show of them. */
  args?: boolean | ((this: This, ...args: Args) => unknown);
  /** `false` leaves the result out, and a function picks what to show of it. */
  result?: boolean | ((this: This, result: Result) => unknown);
  /** Keys whose values are secret, besides the usual ones. */
  redact?: readonly string[];
}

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
    level: [
      '"debug", "info", "warn" or "error"',
      (value) => /^(debug|info|warn|error)$/.test(String(value)),
    ],
    prefix: "string",
    args: aPicker,
    result: aPicker,
    redact: [
      "an array of keys",
      (keys) => Array.isArray(keys) && keys.every((key) => typeof key === "string" && wordsOf(key)),
    ],
  });
  const {
    level = "info",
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
    fields: Fields,
    field: "args" | "result" | "error",
    value: unknown,
  ): unknown {
    // A call that a `toJSON` makes during a snapshot is not logged: it could recurse for ever.
    if (isTakingSnapshot()) return undefined;
    const failed = field === "error";
    if (failed || value !== undefined) fields[field] = snapshot(value, isSecret);
    const label = member.label(self);
    const entryLevel = failed ? "error" : level;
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
      { event: "call" },
      "args",
      pick(pickArgs, self, args, args.map(redactByName)),
    );
  }

  function writeEnd(
    sink: AnySink,
    self: object,
    duration: number,
    failed: boolean,
    outcome: unknown,
  ): unknown {
    if (failed) return write(sink, self, { event: "throw", duration }, "error", outcome);
    const shown = pick(pickResult, self, [outcome], redactByName(outcome));
    return write(sink, self, { event: "return", duration }, "result", shown);
  }

  return function (...args) {
    // Both entries of a call go to one sink. If that cannot be found, they are dropped.
    let sink: AnySink = findSink ? ignore : given;
    if (findSink) notify(() => (sink = findSink(this)));
    // If the sink's `isEnabled` throws, the level counts as enabled.
    let isEnabled = true as boolean;
    notify(() => (isEnabled = sink.isEnabled?.(level) ?? true));
    if (isEnabled) notify(() => writeCall(sink, this, args));
    const start = performance.now();
    return watchCall(method, this, args, (failed, outcome) =>
      isEnabled || failed
        ? writeEnd(sink, this, performance.now() - start, failed, outcome)
        : undefined,
    );
  };
}

/** Applies the option `args` or `result`: `whole`, what a picker makes of `values`, or nothing. */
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
