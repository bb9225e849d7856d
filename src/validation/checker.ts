import { awaitCheck } from "../core/await-check.js";
import type { Member } from "../core/member.js";
import { describe, ignore, isFunction, isObject, isThenable, read } from "../core/values.js";
import { ValidationError, type ValidationIssue } from "./errors.js";
import { test, type Predicate } from "./rules.js";
import type { SchemaIssue, SchemaResult, StandardSchema } from "./standard-schema.js";

/** A rule that is ready to run, with its place in a member. */
export interface Checker {
  /** The argument's index, `"return"` or the field's name. */
  readonly place: PropertyKey;
  run(value: unknown, self: unknown): SchemaResult<unknown> | PromiseLike<SchemaResult<unknown>>;
  /** Said in place of the schema's own messages. */
  readonly message: string | undefined;
}

export function isRule(rule: unknown): boolean {
  return isSchema(rule) || isFunction(rule);
}

export function checkerOf(
  rule: unknown,
  place: PropertyKey,
  member: Member,
  message?: string,
): Checker {
  // This comes first, because ArkType's schemas are functions too.
  if (isSchema(rule)) {
    const standard = rule["~standard"];
    return { place, message, run: (value) => standard.validate(value) };
  }
  if (!isFunction(rule)) {
    throw member.misuse(`a rule must be a Standard Schema or a predicate, got ${describe(rule)}.`);
  }
  return { place, message, run: (value, self) => test(rule as Predicate, self, value) };
}

/**
 * Runs each checker on its value, and gives their outputs, or a promise of them if a rule is async.
 * It fails with the issues of all of them together.
 */
export function checkAll(
  checkers: readonly Checker[],
  valueFor: (checker: Checker) => unknown,
  member: Member,
  self: unknown,
  status?: 500,
): unknown[] | Promise<unknown[]> {
  const conclude = (results: SchemaResult<unknown>[]): unknown[] => {
    if (results.every(isSuccess)) return results.map(({ value }) => value);
    const issues = checkers.flatMap((checker, index) => issuesOf(results[index], checker));
    throw new ValidationError(member.label(self), issues, status);
  };

  let isPending = false;
  const results = checkers.map((checker) => {
    const result = checker.run(valueFor(checker), self);
    if (!isThenable(result)) return result;
    isPending = true;
    const pending = awaitCheck(result, "a rule", member, self);
    // A later rule may throw before anything waits for this one.
    pending.catch(ignore);
    return pending;
  });
  return isPending
    ? Promise.all(results).then(conclude)
    : conclude(results as SchemaResult<unknown>[]);
}

function isSchema(rule: unknown): rule is StandardSchema {
  return isFunction(read(read(rule, "~standard"), "validate"));
}

function isSuccess(result: SchemaResult<unknown>): result is { value: unknown } {
  return !result.issues && "value" in result;
}

/** Only messages and keys are copied: some libraries hang the whole input on an issue. */
function issuesOf(result: SchemaResult<unknown> | undefined, checker: Checker): ValidationIssue[] {
  return Array.from(result?.issues ?? [], ({ message, path = [] }: SchemaIssue) => ({
    message: checker.message ?? message,
    path: [checker.place, ...Array.from(path, keyOf).filter(isKey)],
  }));
}

function keyOf(segment: unknown): unknown {
  return isObject(segment) ? segment.key : segment;
}

/** A member of a `Set` has no key, and the key of a `Map` can be an object from the input. */
function isKey(key: unknown): key is PropertyKey {
  return ["string", "number", "symbol"].includes(typeof key);
}
