import { read } from "../core/util/values.js";
import { ValidationError, type ValidationIssue } from "./errors.js";
import type { SchemaIssue } from "./standard-schema.js";

/** An error holds no more issues than this, however large the input. */
const MAX_ISSUES = 1000;

/** A rule's refusal of one value. */
export interface Failure {
  readonly issues: readonly SchemaIssue[] | undefined;
  /** The argument's index, `"return"` or the field's name. */
  readonly place: PropertyKey;
  /** Replaces the schema's own messages. */
  readonly message: string | undefined;
}

/** Makes the one error for all of a call's failures. */
export function errorFor(failures: Failure[], label: string, status?: 500): ValidationError {
  const issues: ValidationIssue[] = [];
  let count = 0;
  for (const failure of failures) {
    for (const issue of failure.issues ?? []) {
      if (count++ < MAX_ISSUES) issues.push(copyIssue(issue, failure));
    }
  }
  return new ValidationError(label, issues, status, count);
}

/** Copies only the message, keys and code, because some libraries put the input on an issue. */
function copyIssue(
  issue: SchemaIssue,
  { place, message = issue.message }: Failure,
): ValidationIssue {
  const path = [place, ...(issue.path ?? [])]
    .map((segment) => read(segment, "key") ?? segment)
    .filter(isKey);
  const code = read(issue, "code");
  return typeof code === "string" ? { message, path, code } : { message, path };
}

/** A member of a `Set` has no key, and the key of a `Map` can be an object from the input. */
function isKey(key: unknown): key is PropertyKey {
  return ["string", "number", "symbol"].includes(typeof key);
}
