import { settle } from "../core/async/settle.js";
import type { Member } from "../core/decorator/member.js";
import type { Method } from "../core/types.js";
import { isThenable } from "../core/util/values.js";
import { validateAll, valueValidator, type Validator } from "./validator.js";

/** A method that gets its checkers' outputs in place of its arguments. */
export function withArguments(method: Method, validators: Validator[], member: Member): Method {
  const [first] = validators;
  if (!first) return method;
  return validators.length === 1 && first.index === 0
    ? withFirstArgument(method, first, member)
    : withAnyArguments(method, validators, member);
}

/** A method whose callers get the checker's output in place of its result. */
export function withResult(method: Method, validator: Validator, member: Member): Method {
  const checkResult = valueValidator(validator, member, 500);
  return function (...args) {
    return settle(
      () => method.apply(this, args),
      (result) => checkResult(result, this),
    );
  };
}

function withAnyArguments(method: Method, validators: Validator[], member: Member): Method {
  return function (...args) {
    const pending = validateAll(validators, args, member, this);
    return pending ? pending.then(() => method.apply(this, args)) : method.apply(this, args);
  };
}

/** The fast path: when a lone rule passes at once, V8 has no array of arguments to make. */
function withFirstArgument(method: Method, validator: Validator, member: Member): Method {
  function swapFirst(this: object, output: unknown, _input?: unknown, ...rest: unknown[]): unknown {
    return method.call(this, output, ...rest);
  }

  return function (...args) {
    const result = validator.run(args[0], this);
    if (!isThenable(result) && !result.issues && result.value !== undefined) {
      return swapFirst.call(this, result.value, ...args);
    }
    return withAnyArguments(method, [{ ...validator, run: () => result }], member).apply(
      this,
      args,
    );
  };
}
