import type { Member } from "../core/decorator/member.js";
import { describe, isFunction, read } from "../core/util/values.js";
import { type Predicate, runPredicate } from "./rules.js";
import type { SchemaResult, StandardSchema } from "./standard-schema.js";

/** Runs a rule of any kind, and answers as a Standard Schema does. */
export type Parser = (
  value: unknown,
  self: object,
) => SchemaResult<unknown> | Promise<SchemaResult<unknown>>;

export function isRule(rule: unknown): boolean {
  return isSchema(rule) || isFunction(rule);
}

export function parserFor(rule: unknown, member: Member): Parser {
  // Schemas come first, because ArkType's are functions too.
  if (isSchema(rule)) {
    const standard = rule["~standard"];
    return (value) => standard.validate(value);
  }
  if (isFunction(rule)) return (value, self) => runPredicate(rule as Predicate, self, value);
  throw member.misuse(`a rule must be a Standard Schema or a predicate, got ${describe(rule)}.`);
}

function isSchema(rule: unknown): rule is StandardSchema {
  return isFunction(read(read(rule, "~standard"), "validate"));
}
