import { describe, identity, ignore, isFunction, isThenable, read } from "../util/values.js";
import { warnOnce } from "../util/warn-once.js";
import { BRAND } from "./base.js";
import { isAbort, isTimeout } from "./outage.js";
import { errorRules } from "./status.js";

/** Gives the HTTP status that an error stands for, from 300 to 599, or `undefined` if it cannot tell. */
export type ErrorRule = (error: unknown) => number | undefined;

/**
 * Teaches every decorator what some errors mean. Later rules are asked first, and all of them before
 * the built-in shapes. Returns a way to take these rules out again.
 *
 * @example
 * classifyErrors(databaseErrors, (error) => (error instanceof RangeError ? 400 : undefined));
 */
export function classifyErrors(...rules: ErrorRule[]): () => void {
  for (const rule of rules as unknown[]) {
    if (isFunction(rule)) continue;
    throw new TypeError(`classifyErrors: a rule must be a function, got ${describe(rule)}.`);
  }
  const all = errorRules();
  const added = rules.map(safely);
  for (const rule of added) all.unshift(rule);
  return () => {
    for (const rule of added.splice(0)) all.splice(all.indexOf(rule), 1);
  };
}

/** Keeps a rule from the errors that are not its to judge, and its own failure from the call. */
function safely(rule: ErrorRule): ErrorRule {
  const report = warnOnce({ misuse: identity }, (failure) =>
    console.error("bedeck: a rule of classifyErrors failed:", failure),
  );
  return (error) => {
    try {
      if (error === undefined || error === null) return undefined;
      if (read(error, BRAND) || isAbort(error) || isTimeout(error)) return undefined;
      return checkedStatus(rule(error));
    } catch (failure) {
      report("failed", failure);
      return undefined;
    }
  };
}

function checkedStatus(answer: unknown): number | undefined {
  if (answer === undefined) return undefined;
  if (typeof answer === "number" && Number.isInteger(answer) && answer >= 300 && answer <= 599) {
    return answer;
  }
  if (isThenable(answer)) Promise.resolve(answer).catch(ignore);
  throw new TypeError(
    `It must return a status from 300 to 599 or undefined, got ${describe(answer)}.`,
  );
}
