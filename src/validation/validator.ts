import { awaitCheck } from "../core/async/await-check.js";
import type { Member } from "../core/decorator/member.js";
import type { Returning } from "../core/types.js";
import { describe, ignore, isFunction, isObject, isThenable, read } from "../core/util/values.js";
import { ValidationError, type ValidationIssue } from "./errors.js";
import { runPredicate, type Predicate } from "./rules.js";
import type { SchemaIssue, SchemaResult, StandardSchema } from "./standard-schema.js";

/** A rule that is ready to run, with its place in a member. */
export interface Validator {
  /** The argument's index, `"return"` or the field's name. */
  readonly place: PropertyKey;
  /** Where its value is among those checked together. */
  readonly index: number;
  run(value: unknown, self: unknown): Returning<SchemaResult<unknown>>;
  /** Said in place of the schema's own messages. */
  readonly message: string | undefined;
}

/** What is wrong with one value, or `undefined` if nothing is. */
type Issues = ValidationIssue[] | undefined;

export function isRule(rule: unknown): boolean {
  return isSchema(rule) || isFunction(rule);
}

export function createValidator(
  rule: unknown,
  place: PropertyKey,
  member: Member,
  message?: string,
): Validator {
  const index = typeof place === "number" ? place : 0;
  // This comes first, because ArkType's schemas are functions too.
  if (isSchema(rule)) {
    const standard = rule["~standard"];
    return { place, index, message, run: (value) => standard.validate(value) };
  }
  if (!isFunction(rule)) {
    throw member.misuse(`a rule must be a Standard Schema or a predicate, got ${describe(rule)}.`);
  }
  return {
    place,
    index,
    message,
    run: (value, self) => runPredicate(rule as Predicate, self, value),
  };
}

/**
 * Runs each checker, and puts its output in the place of its value. It fails with the issues of all
 * of them together. If a rule is async, it returns a promise for the end of all that.
 */
export function validateAll(
  validators: readonly Validator[],
  values: unknown[],
  member: Member,
  self: unknown,
  status?: 500,
): Promise<void> | undefined {
  // Made only when needed, so that values which pass at once allocate nothing here.
  let outcomes: Returning<Issues>[] | undefined;
  for (const validator of validators) {
    const result = validator.run(values[validator.index], self);
    const issues = isThenable(result)
      ? applyResultLater(awaitCheck(result, "a rule", member, self), validator, values)
      : applyResult(result, validator, values);
    if (issues) (outcomes ??= []).push(issues);
  }
  return outcomes && throwIfInvalid(outcomes, member.label(self), status);
}

/** Checks one value, and gives the rule's output. */
export function valueValidator(
  validator: Validator,
  member: Member,
  status?: 500,
): (value: unknown, self: object) => unknown {
  const validators = [validator];
  return (value, self) => {
    const values = [value];
    return (
      validateAll(validators, values, member, self, status)?.then(() => values[0]) ?? values[0]
    );
  };
}

function throwIfInvalid(
  outcomes: Returning<Issues>[],
  label: string,
  status?: 500,
): Promise<void> | undefined {
  if (outcomes.some(isThenable)) {
    return Promise.all(outcomes.map((each) => Promise.resolve(each))).then((all) =>
      throwIfInvalid(all, label, status),
    );
  }
  const failures = outcomes.filter((each) => Array.isArray(each));
  if (failures.length > 0) throw new ValidationError(label, failures.flat(), status);
  return undefined;
}

function applyResult(
  result: SchemaResult<unknown>,
  validator: Validator,
  values: unknown[],
): Issues {
  if (result.issues || !("value" in result)) return issuesOf(result.issues, validator);
  // An argument that was left out stays so, unless the schema gave it a default.
  if (result.value !== undefined || validator.index < values.length) {
    values[validator.index] = result.value;
  }
  return undefined;
}

function applyResultLater(
  pending: Promise<SchemaResult<unknown>>,
  validator: Validator,
  values: unknown[],
): Promise<Issues> {
  const issues = pending.then((result) => applyResult(result, validator, values));
  // A later rule may throw before anything waits for this one.
  issues.catch(ignore);
  return issues;
}

function isSchema(rule: unknown): rule is StandardSchema {
  return isFunction(read(read(rule, "~standard"), "validate"));
}

/** Only messages and keys are copied: some libraries hang the whole input on an issue. */
function issuesOf(
  issues: readonly SchemaIssue[] | undefined,
  validator: Validator,
): ValidationIssue[] {
  return Array.from(issues ?? [], ({ message, path }) => ({
    message: validator.message ?? message,
    path: [validator.place, ...Array.from(path ?? [], keyOf).filter(isKey)],
  }));
}

function keyOf(segment: unknown): unknown {
  return isObject(segment) ? segment.key : segment;
}

/** A member of a `Set` has no key, and the key of a `Map` can be an object from the input. */
function isKey(key: unknown): key is PropertyKey {
  return ["string", "number", "symbol"].includes(typeof key);
}
