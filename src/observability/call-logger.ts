import type { Member } from "../core/decorator/member.js";
import { notify, reportFailure } from "../core/util/notify.js";
import { aFunction, aString, checkOptions, type Expectation } from "../core/util/options.js";
import { oneLine } from "../core/util/text.js";
import { isFunction, read } from "../core/util/values.js";
import { observe, type Outcome } from "./observe.js";
import { createSecretTest } from "./secrets.js";
import { consoleSink, type LogEntry, type LogLevel, type LogSink } from "./sinks.js";
import { REDACTED, snapshot, type Snapshot } from "./snapshot.js";

/** The options of `@logged`. */
export interface LoggedOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> {
  /** Where entries go. By default, the console. */
  sink?: (this: This, entry: LogEntry) => ReturnType<LogSink>;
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

/** Runs a call, and writes an entry before it and one after it. */
export type CallLogger = (self: unknown, args: unknown[], run: () => unknown) => unknown;

const aPicker: Expectation = [
  "false or a function",
  (value) => typeof value === "boolean" || isFunction(value),
];

/** `verb` tells a constructor, a getter and a setter from a method in the message. */
export function createCallLogger(
  member: Member,
  options: LoggedOptions,
  verb: "" | "new " | "get " | "set ",
): CallLogger {
  checkOptions(member, options, {
    sink: aFunction,
    level: [
      '"debug", "info", "warn" or "error"',
      (value) => /^(debug|info|warn|error)$/.test(String(value)),
    ],
    prefix: aString,
    args: aPicker,
    result: aPicker,
    redact: [
      "an array of keys",
      (keys) =>
        Array.isArray(keys) &&
        keys.every((key) => typeof key === "string" && /[\p{L}\d]/u.test(key)),
    ],
  });
  // Neither a setter nor a constructor has a result worth showing, unless it is asked for.
  const hasResult = verb === "" || verb === "get ";
  const {
    sink = consoleSink,
    level = "info",
    prefix,
    args: pickArgs = true,
    result: pickResult = hasResult,
  } = options;
  const isSecret = createSecretTest(options.redact ?? []);
  // To a getter or a setter, its name is the key that its value stands under.
  const isKeyed = verb === "get " || verb === "set ";
  const redactByName = (value: unknown): unknown =>
    isKeyed && isSecret(String(member.name), value) ? REDACTED : value;

  function snapshotPicked(
    pick: boolean | ((...values: unknown[]) => unknown),
    self: unknown,
    values: unknown[],
    whole: unknown,
  ): Snapshot | undefined {
    try {
      const picked = pick && (pick === true ? whole : pick.apply(self, values));
      // An async picker cannot be waited for, but its rejection must not go unhandled.
      if (pick !== true && picked !== values[0] && picked instanceof Promise) {
        picked.catch(reportFailure);
      }
      return pick && picked !== undefined ? snapshot(picked, isSecret) : undefined;
    } catch (error) {
      // What a picker was to hide stays hidden when it fails.
      reportFailure(error);
      return undefined;
    }
  }

  function write(
    self: unknown,
    words: string,
    fields: Omit<LogEntry, "member" | "message">,
  ): unknown {
    const label = member.label(self);
    const message = oneLine(`${prefix ? `${prefix} ` : ""}${verb}${label}${words}`);
    return sink.call(self, { ...fields, member: label, message });
  }

  function writeCall(self: unknown, values: unknown[]): unknown {
    const args = snapshotPicked(pickArgs, self, values, values.map(redactByName));
    if (args === undefined) return write(self, "(…)", { event: "call", level });
    const list = Array.isArray(args) ? args : [args];
    const words = `(${list.map((item) => JSON.stringify(item)).join(", ")})`;
    return write(self, words, { event: "call", level, args });
  }

  function writeEnd(self: unknown, outcome: Outcome, duration: number): unknown {
    const time = ` in ${duration.toFixed(1)} ms`;
    if (outcome.failed) {
      const error = snapshot(outcome.error, isSecret);
      const words = ` threw ${summarizeError(error)}${time}`;
      return write(self, words, { event: "throw", level: "error", error, duration });
    }
    const result = snapshotPicked(pickResult, self, [outcome.result], redactByName(outcome.result));
    const fields = { event: "return", level, duration } as const;
    if (result === undefined) return write(self, ` returned${time}`, fields);
    return write(self, ` returned ${JSON.stringify(result)}${time}`, { ...fields, result });
  }

  return (self, args, run) => {
    notify(() => writeCall(self, args));
    const start = performance.now();
    return observe(run, (outcome) => writeEnd(self, outcome, performance.now() - start));
  };
}

function summarizeError(error: Snapshot): string {
  const [name, message] = [read(error, "name"), read(error, "message")];
  const isError = typeof name === "string" && typeof message === "string";
  return isError ? `${name}: ${message}` : JSON.stringify(error);
}
