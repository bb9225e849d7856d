import { asMistake } from "../errors/mistake.js";
import { describe, ignore, isFunction, isObject } from "../util/values.js";
import type { Member } from "./member.js";
import { checkOption, type Expectation, resolveExpectation } from "./options.js";

/** Gives the number that holds for one call. */
export type Setting = (self: object, args: unknown[]) => number;

/** Stands in `checkOptions` for an option that `setting` goes on to check. */
export const aSetting: Expectation = ["a setting", () => true];

/**
 * Takes an option that is a number, or a function of `this` and the arguments that gives one. The
 * number is checked now, and the function's answer at each call.
 */
export function setting(
  member: Member,
  name: string,
  given: unknown,
  expected: Expectation,
): Setting {
  if (!isFunction(given)) {
    checkOption(member, name, given, expected);
    return () => given as number;
  }

  const [words, isValid] = resolveExpectation(member, name, expected);
  const culprit = `${member.decorator} ${name}`;
  const misuse = (problem: string, self: object): TypeError =>
    member.misuse(`"${name}" ${problem}.`, self);

  return (self, args) => {
    let answer: unknown;
    try {
      answer = given.apply(self, args);
    } catch (cause) {
      // Only an object can be known again by the decorators above.
      const error = isObject(cause) ? cause : Object.assign(misuse("threw", self), { cause });
      throw asMistake(error, culprit);
    }
    if (isValid(answer)) return answer as number;
    // An async function's rejection must not end the process.
    if (answer instanceof Promise) answer.catch(ignore);
    const got = answer instanceof Promise ? "a promise" : describe(answer);
    throw asMistake(misuse(`must return ${words}, got ${got}`, self), culprit);
  };
}

/** For a queue that asks its settings again while calls wait. If that fails, the last answers stand. */
export function askAgain(ask: () => void): void {
  try {
    ask();
  } catch {
    // The next call to arrive will fail with this error.
  }
}
