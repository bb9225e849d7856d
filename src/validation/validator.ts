import { awaitCheck } from "../core/async/await-check.js";
import type { Member } from "../core/decorator/member.js";
import type { Returning } from "../core/types.js";
import { describe, ignore, isFunction, isObject, isThenable, read } from "../core/util/values.js";
import { ValidationError, type ValidationIssue } from "./errors.js";
import { test, type Predicate } from "./rules.js";
import type { SchemaIssue, SchemaResult, StandardSchema } from "./standard-schema.js";

/** A rule that is ready to run, with its place in a member. */
export interface Checker {
  /** The argument's index, `"return"` or the field's name. */
  readonly place: PropertyKey;
  /** Where its value is among those checked together. */
  readonly index: number;
  run(value: unknown, self: unknown): Returning<SchemaResult<unknown>>;
  /** Said in place of the schema's own messages. */
  readonly message: string | undefined;
}

/** What is wrong with one value, or `undefined` if nothing is. */
type Findings = ValidationIssue[] | undefined;

export function isRule(rule: unknown): boolean {
  return isSchema(rule) || isFunction(rule);
}

export function checkerOf(
  rule: unknown,
  place: PropertyKey,
  member: Member,
  message?: string,
): Checker {
  const index = typeof place === "number" ? place : 0;
  // This comes first, because ArkType's schemas are functions too.
  if (isSchema(rule)) {
    const standard = rule["~standard"];
    return { place, index, message, run: (value) => standard.validate(value) };
  }
  if (!isFunction(rule)) {
    throw member.misuse(`a rule must be a Standard Schema or a predicate, got ${describe(rule)}.`);
  }
  return { place, index, message, run: (value, self) => test(rule as Predicate, self, value) };
}

/**
 * Runs each checker, and puts its output in the place of its value. It fails with the issues of all
 * of them together. If a rule is async, it returns a promise for the end of all that.
 */
export function checkAll(
  checkers: readonly Checker[],
  values: unknown[],
  member: Member,
  self: unknown,
  status?: 500,
): Promise<void> | undefined {
  // Made only when needed, so that values which pass at once allocate nothing here.
  let open: Returning<Findings>[] | undefined;
  for (const checker of checkers) {
    const result = checker.run(values[checker.index], self);
    const findings = isThenable(result)
      ? acceptLater(awaitCheck(result, "a rule", member, self), checker, values)
      : accept(result, checker, values);
    if (findings) (open ??= []).push(findings);
  }
  return open && conclude(open, member.label(self), status);
}

/** Checks one value, and gives the rule's output. */
export function checking(
  checker: Checker,
  member: Member,
  status?: 500,
): (value: unknown, self: object) => unknown {
  const checkers = [checker];
  return (value, self) => {
    const values = [value];
    return checkAll(checkers, values, member, self, status)?.then(() => values[0]) ?? values[0];
  };
}

function conclude(
  open: Returning<Findings>[],
  label: string,
  status?: 500,
): Promise<void> | undefined {
  if (open.some(isThenable)) {
    return Promise.all(open.map((each) => Promise.resolve(each))).then((all) =>
      conclude(all, label, status),
    );
  }
  const failures = open.filter((each) => Array.isArray(each));
  if (failures.length > 0) throw new ValidationError(label, failures.flat(), status);
  return undefined;
}

function accept(result: SchemaResult<unknown>, checker: Checker, values: unknown[]): Findings {
  if (result.issues || !("value" in result)) return issuesOf(result.issues, checker);
  // An argument that was left out stays so, unless the schema gave it a default.
  if (result.value !== undefined || checker.index < values.length) {
    values[checker.index] = result.value;
  }
  return undefined;
}

function acceptLater(
  pending: Promise<SchemaResult<unknown>>,
  checker: Checker,
  values: unknown[],
): Promise<Findings> {
  const findings = pending.then((result) => accept(result, checker, values));
  // A later rule may throw before anything waits for this one.
  findings.catch(ignore);
  return findings;
}

function isSchema(rule: unknown): rule is StandardSchema {
  return isFunction(read(read(rule, "~standard"), "validate"));
}

/** Only messages and keys are copied: some libraries hang the whole input on an issue. */
function issuesOf(issues: readonly SchemaIssue[] | undefined, checker: Checker): ValidationIssue[] {
  return Array.from(issues ?? [], ({ message, path }) => ({
    message: checker.message ?? message,
    path: [checker.place, ...Array.from(path ?? [], keyOf).filter(isKey)],
  }));
}

function keyOf(segment: unknown): unknown {
  return isObject(segment) ? segment.key : segment;
}

/** A member of a `Set` has no key, and the key of a `Map` can be an object from the input. */
function isKey(key: unknown): key is PropertyKey {
  return ["string", "number", "symbol"].includes(typeof key);
}
