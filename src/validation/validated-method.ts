import { settle } from "../core/async/settle.js";
import type { Member } from "../core/decorator/member.js";
import type { Method } from "../core/types.js";
import { isThenable } from "../core/util/values.js";
import { checkAll, checking, type Checker } from "./validator.js";

/** A method that gets its checkers' outputs in place of its arguments. */
export function withArguments(method: Method, checkers: Checker[], member: Member): Method {
  const [first] = checkers;
  if (!first) return method;
  return checkers.length === 1 && first.index === 0
    ? withFirstArgument(method, first, member)
    : withAnyArguments(method, checkers, member);
}

/** A method whose callers get the checker's output in place of its result. */
export function withResult(method: Method, checker: Checker, member: Member): Method {
  const checkResult = checking(checker, member, 500);
  return function (...args) {
    return settle(
      () => method.apply(this, args),
      (result) => checkResult(result, this),
    );
  };
}

function withAnyArguments(method: Method, checkers: Checker[], member: Member): Method {
  return function (...args) {
    const pending = checkAll(checkers, args, member, this);
    return pending ? pending.then(() => method.apply(this, args)) : method.apply(this, args);
  };
}

/** The fast path: when a lone rule passes at once, V8 has no array of arguments to make. */
function withFirstArgument(method: Method, checker: Checker, member: Member): Method {
  function swapFirst(this: object, output: unknown, _input?: unknown, ...rest: unknown[]): unknown {
    return method.call(this, output, ...rest);
  }

  return function (...args) {
    const result = checker.run(args[0], this);
    if (!isThenable(result) && !result.issues && result.value !== undefined) {
      return swapFirst.call(this, result.value, ...args);
    }
    return withAnyArguments(method, [{ ...checker, run: () => result }], member).apply(this, args);
  };
}
