import { settleCall } from "../core/async/settle.js";
import { checkOption, functionSubject } from "../core/decorator/options.js";
import type { Returning } from "../core/types.js";
import type { SchemaResult, StandardSchema } from "./standard-schema.js";

/** A test of a value. Only an exact `true` passes, and one that throws has failed. */
export type Predicate<Value = unknown, This = unknown> = (
  this: This,
  value: Value,
) => Returning<boolean>;

/**
 * Makes a Standard Schema of a predicate and a message.
 *
 * @example
 * const Even = check((count: number) => count % 2 === 0, "must be even");
 */
export function check<Value>(predicate: Predicate<Value>, message?: string): StandardSchema<Value> {
  const subject = functionSubject("check");
  checkOption(subject, "predicate", predicate, "function");
  if (message !== undefined) checkOption(subject, "message", message, "string");
  const validate = (value: unknown): SchemaResult<Value> | Promise<SchemaResult<Value>> =>
    runPredicate(predicate, undefined, value as Value, message);
  return { "~standard": { version: 1, vendor: "bedeck", validate } };
}

/**
 * Makes a Standard Schema for a number from `min` to `max`, both included.
 *
 * @example
 * `@validate(range(0, 100)) accessor discount = 10;`
 */
export function range(min: number, max: number): StandardSchema<number> {
  const subject = functionSubject("range");
  checkOption(subject, "min", min, ["a number", (value) => isWithin(value, -Infinity, Infinity)]);
  checkOption(subject, "max", max, [
    `a number from ${min}`,
    (value) => isWithin(value, min, Infinity),
  ]);
  return check((value) => isWithin(value, min, max), `must be a number from ${min} to ${max}`);
}

/** Runs a predicate, and answers as a Standard Schema does. */
export function runPredicate<Value>(
  predicate: Predicate<Value>,
  self: unknown,
  value: Value,
  message = "is not valid",
): SchemaResult<Value> | Promise<SchemaResult<Value>> {
  const fail = (): SchemaResult<Value> => ({ issues: [{ message }] });
  return settleCall(
    predicate,
    self,
    [value],
    (answer) => (answer === true ? { value } : fail()),
    fail,
  ) as SchemaResult<Value> | Promise<SchemaResult<Value>>;
}

function isWithin(value: unknown, min: number, max: number): boolean {
  return typeof value === "number" && value >= min && value <= max;
}
