import { awaitCheck } from "../core/async/await-check.js";
import type { Member } from "../core/decorator/member.js";
import { ignore, isObject, isThenable, read } from "../core/util/values.js";
import type { ValidationIssue } from "./errors.js";
import { parserFor } from "./parser.js";
import type { SchemaIssue, SchemaResult } from "./standard-schema.js";

/** An error holds no more issues than this, however large the input. */
export const MAX_ISSUES = 1000;

/** What is wrong with one value: its first issues, and how many it has in all. */
export interface Failure {
  readonly issues: ValidationIssue[];
  readonly count: number;
}

/** `undefined` means that the value is valid. */
export type Outcome = Failure | undefined;

/** Runs one rule on its value among `values`, and replaces that value with the rule's output. */
export type Validator = (values: unknown[], self: object) => Outcome | Promise<Outcome>;

/**
 * Prepares a rule for one place in a member: an argument's index, `"return"` or the field's name.
 * `message` replaces the schema's own messages.
 */
export function createValidator(
  rule: unknown,
  place: PropertyKey,
  member: Member,
  message?: string,
): Validator {
  const parse = parserFor(rule, member);
  const index = typeof place === "number" ? place : 0;

  function applyResult(result: SchemaResult<unknown>, values: unknown[]): Outcome {
    if (result.issues || !("value" in result)) return failureOf(result.issues, place, message);
    // An argument that was left out stays so, unless the schema gave it a default.
    if (result.value !== undefined || index < values.length) values[index] = result.value;
    return undefined;
  }

  return (values, self) => {
    const result = parse(values[index], self);
    if (!isThenable(result)) return applyResult(result, values);
    const outcome = awaitCheck(result, "a rule", member, self).then((settled) =>
      applyResult(settled, values),
    );
    // If a later rule throws, nothing else will handle this one's rejection.
    outcome.catch(ignore);
    return outcome;
  };
}

function failureOf(
  given: readonly SchemaIssue[] | undefined,
  place: PropertyKey,
  message?: string,
): Failure {
  // A plain array, because `slice` and `map` would keep a library's own subclass.
  const all = [...(given ?? [])];
  return {
    issues: all.slice(0, MAX_ISSUES).map((issue) => copyIssue(issue, place, message)),
    count: all.length,
  };
}

/** Copies only the message, keys and code, because some libraries put the input on an issue. */
function copyIssue(
  issue: SchemaIssue,
  place: PropertyKey,
  message = issue.message,
): ValidationIssue {
  const path = [place, ...Array.from(issue.path ?? [], keyOf).filter(isKey)];
  const code = read(issue, "code");
  return typeof code === "string" ? { message, path, code } : { message, path };
}

function keyOf(segment: unknown): unknown {
  return isObject(segment) ? segment.key : segment;
}

/** A member of a `Set` has no key, and the key of a `Map` can be an object from the input. */
function isKey(key: unknown): key is PropertyKey {
  return ["string", "number", "symbol"].includes(typeof key);
}
