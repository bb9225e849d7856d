import { awaitCheck } from "../core/async/await-check.js";
import type { Member } from "../core/decorator/member.js";
import { ignore, isThenable } from "../core/util/values.js";
import type { Failure } from "./failures.js";
import { parserFor } from "./parser.js";
import type { SchemaResult } from "./standard-schema.js";

/** `undefined` means that the value is valid. */
type Outcome = Failure | undefined;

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
  // A field's name can be a number too, as in `accessor 1`.
  const index = member.kind === "method" && typeof place === "number" ? place : 0;

  function applyResult(result: SchemaResult<unknown>, values: unknown[]): Outcome {
    if (result.issues || !("value" in result)) return { issues: result.issues, place, message };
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
