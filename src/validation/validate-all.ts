import type { Member } from "../core/decorator/member.js";
import { isThenable } from "../core/util/values.js";
import { errorFor, type Failure } from "./failures.js";
import type { Outcome, Validator } from "./validator.js";

/**
 * Runs every validator on `values`, and fails with the issues of all of them together. If a rule is
 * async, it returns a promise that settles when all have answered.
 */
export function validateAll(
  validators: readonly Validator[],
  values: unknown[],
  member: Member,
  self: object,
  status?: 500,
): Promise<void> | undefined {
  // Made only when needed, so that values which pass at once allocate nothing here.
  let outcomes: (Outcome | Promise<Outcome>)[] | undefined;
  for (const validator of validators) {
    const outcome = validator(values, self);
    if (outcome) (outcomes ??= []).push(outcome);
  }
  return outcomes && throwIfInvalid(outcomes, member.label(self), status);
}

/** Makes a function that validates one value, and returns the rule's output or a promise of it. */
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
  outcomes: unknown[],
  label: string,
  status?: 500,
): Promise<void> | undefined {
  if (outcomes.some(isThenable)) {
    return Promise.all(outcomes).then((settled) => throwIfInvalid(settled, label, status));
  }
  const failures = outcomes.filter(Boolean) as Failure[];
  if (failures.length > 0) throw errorFor(failures, label, status);
  return undefined;
}
