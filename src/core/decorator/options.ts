import { mistake } from "../errors/mistake.js";
import { describe, isFunction, isObject } from "../util/values.js";
import type { Member } from "./member.js";

/** What an option must be: one of the usual kinds, or words for the message and a test. */
export type Expectation =
  | "boolean"
  | "string"
  | "function"
  | "count"
  | "duration"
  | readonly [words: string, test: (value: unknown) => boolean];

/** An `Expectation` of one's own. */
export type CustomExpectation = Exclude<Expectation, string>;

/** Whatever a bad option is reported against: a member, or a plain function. */
export type Subject = Pick<Member, "misuse">;

const USUAL: Record<Extract<Expectation, string>, CustomExpectation> = {
  boolean: ["true or false", (value) => typeof value === "boolean"],
  string: ["a string", (value) => typeof value === "string"],
  function: ["a function", isFunction],
  count: ["a whole number from 1", (value) => isWhole(value) && value > 0],
  duration: ["a number of milliseconds below 2^31", isTimerDuration],
};

export const aName: CustomExpectation = [
  "a string that is not empty",
  (value) => typeof value === "string" && value !== "",
];
/** Unlike `"duration"`, it need not fit in a timer. */
export const aDuration: CustomExpectation = ["a number of milliseconds", isDuration];
export const aFiniteDuration: CustomExpectation = [
  "a finite number of milliseconds",
  (value) => isDuration(value) && value < Infinity,
];
export const aPositiveDuration: CustomExpectation = [
  "a finite number of milliseconds above 0",
  (value) => isDuration(value) && value > 0 && value < Infinity,
];

export function isDuration(value: unknown): value is number {
  return typeof value === "number" && value >= 0;
}

/** `setTimeout` fires at once when given more than fits in 32 bits. */
export function isTimerDuration(value: unknown): value is number {
  return isDuration(value) && value < 2 ** 31;
}

/** `Infinity` counts as whole: it is how a limit is turned off. */
export function isWhole(value: unknown): value is number {
  return isDuration(value) && Math.floor(value) === value;
}

/** Checks a value that must be given. */
export function checkOption(
  subject: Subject,
  name: string,
  value: unknown,
  expected: Expectation,
): void {
  const [words, test] = resolveExpectation(subject, name, expected);
  if (!test(value)) throw subject.misuse(`"${name}" must be ${words}, got ${describe(value)}.`);
}

/** The words and the test of an expectation, be it a usual one or not. */
export function resolveExpectation(
  subject: Subject,
  name: string,
  expected: Expectation,
): CustomExpectation {
  const custom: unknown = typeof expected === "string" ? USUAL[expected] : expected;
  if (Array.isArray(custom)) return custom as unknown as CustomExpectation;
  throw subject.misuse(`checkOptions does not know ${describe(expected)}, given for "${name}".`);
}

/**
 * Refuses unknown options and bad values, with a `TypeError` that names the decorator and the member.
 * An option that is `undefined` counts as left out.
 *
 * @example
 * const limited = (options: { max: number }) =>
 *   wrapMethod("limited", (method, member) => {
 *     checkOptions(member, options, { max: "count" }, ["max"]);
 *     return method;
 *   });
 */
export function checkOptions(
  member: Pick<Member, "misuse">,
  options: unknown,
  expected: Readonly<Record<string, Expectation>>,
  required: readonly string[] = [],
): void {
  if (!isObject(options) || isFunction(options) || Array.isArray(options)) {
    throw member.misuse(`options must be a plain object, got ${describe(options)}.`);
  }
  const names = Object.keys(expected);
  for (const name of Object.keys(options)) {
    if (!names.includes(name)) {
      throw member.misuse(`"${name}" is not an option. It takes: ${names.join(", ") || "none"}.`);
    }
  }
  for (const name of names) {
    if (options[name] !== undefined || required.includes(name)) {
      checkOption(member, name, options[name], expected[name] as Expectation);
    }
  }
}

/** The subject for a function that is no decorator, such as `exponential`. */
export function functionSubject(name: string): Subject {
  return { misuse: (problem) => mistake(`${name}: ${problem}`, name) };
}
