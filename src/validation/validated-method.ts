import { withAwaitedChecks } from "../core/async/await-check.js";
import { settle } from "../core/async/settle.js";
import type { Member } from "../core/decorator/member.js";
import type { Method } from "../core/types.js";
import { validateAll, valueValidator } from "./validate-all.js";
import type { Validator } from "./validator.js";

/** Wraps a method so that it gets its rules' outputs in place of its arguments. */
export function withArguments(method: Method, validators: Validator[], member: Member): Method {
  return withAwaitedChecks(method, member, function (...args) {
    const pending = validateAll(validators, args, member, this);
    return pending ? pending.then(() => method.apply(this, args)) : method.apply(this, args);
  });
}

/** Wraps a method so that its callers get the rule's output in place of its result. */
export function withResult(method: Method, validator: Validator, member: Member): Method {
  const validateResult = valueValidator(validator, member, 500);
  return function (...args) {
    return settle(
      () => method.apply(this, args),
      (result) => validateResult(result, this),
    );
  };
}
