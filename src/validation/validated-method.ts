import { withChecks } from "../core/async/await-check.js";
import { settleCall } from "../core/async/settle.js";
import { emitError } from "../core/decorator/emit.js";
import { createGate } from "../core/decorator/gate.js";
import { type Member, refuseGenerator } from "../core/decorator/member.js";
import type { Method } from "../core/types.js";
import { identity, isThenable } from "../core/util/values.js";
import { errorFor, type Failure } from "./failures.js";
import type { ValidateOptions } from "./types.js";
import { createValidator, type Validator } from "./validator.js";

/** Wraps a method so that its rules' outputs replace its arguments and its result. */
export function validatedMethod(
  original: Method,
  member: Member,
  rules: ValidateOptions<readonly unknown[], unknown>,
  message?: string,
): Method {
  return withChecks(original, member, (forRules) => {
    const validators = (rules.args ?? []).flatMap((rule, index) =>
      rule === undefined ? [] : createValidator(rule, index, forRules, message),
    );
    const method = "returns" in rules ? withResult(original, rules.returns, member) : original;
    if (validators.length === 0 && method === original) {
      throw member.misuse("it has no rule. Pass one, or look for a circular import.");
    }
    return withArguments(method, validators, member);
  });
}

/** Makes a function that validates one value, and returns the rule's output or a promise of it. */
export function valueValidator(
  validator: Validator,
  member: Member,
  status?: 500,
): (value: unknown, self: object) => unknown {
  const validateValue = withArguments(identity, [validator], member, status);
  return (value, self) => validateValue.call(self, value);
}

/** Runs every validator before the method, and fails with the issues of all of them together. */
function withArguments(
  method: Method,
  validators: Validator[],
  member: Member,
  status?: 500,
): Method {
  // An invalid result, which is a 500, comes after the body has run, and so is no refusal.
  const gate = status ? undefined : createGate(member, "invalid");
  const accepted = gate?.accepted ?? { count: 0 };
  return function (...args) {
    // The failures, and the promises of async rules. Most calls have neither, and make no array.
    let outcomes: unknown[] | undefined;
    for (const validator of validators) {
      const outcome = validator(args, this);
      if (outcome) (outcomes ??= []).push(outcome);
    }
    if (!outcomes) {
      accepted.count++;
      return method.apply(this, args);
    }

    const callOrRefuse = (settled: unknown[]): unknown => {
      const failures = settled.filter(Boolean) as Failure[];
      if (failures.length === 0) {
        accepted.count++;
        return method.apply(this, args);
      }
      const error = errorFor(failures, member.label(this), status);
      if (gate) gate.refuse(error, this);
      else emitError(member, this, "invalid", error);
      throw error;
    };
    return outcomes.some(isThenable)
      ? Promise.all(outcomes).then(callOrRefuse)
      : callOrRefuse(outcomes);
  };
}

function withResult(method: Method, rule: unknown, member: Member): Method {
  refuseGenerator(method, member);
  const validateResult = valueValidator(createValidator(rule, "return", member), member, 500);
  return function (...args) {
    return settleCall(method, this, args, (result) => validateResult(result, this));
  };
}
