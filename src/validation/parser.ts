import type { Member } from "../core/decorator/member.js";
import { describe, isFunction, isThenable, read } from "../core/util/values.js";
import { type Predicate, runPredicate } from "./rules.js";
import type { SchemaIssue, SchemaResult, StandardSchema } from "./standard-schema.js";

/** Runs a rule of any kind, and answers as a Standard Schema does. */
export type Parser = (
  value: unknown,
  self: object,
) => SchemaResult<unknown> | Promise<SchemaResult<unknown>>;

interface ZodSchema extends StandardSchema {
  safeParseAsync(value: unknown): Promise<{ data?: unknown; error?: { issues: SchemaIssue[] } }>;
}

/** The Zod schemas that have answered with a promise. */
const asyncZodSchemas = /* @__PURE__ */ new WeakSet();

export function isRule(rule: unknown): boolean {
  return isSchema(rule) || isFunction(rule);
}

export function parserFor(rule: unknown, member: Member): Parser {
  // Schemas come first, because ArkType's are functions too.
  if (isSchema(rule)) return schemaParser(rule, member);
  if (!isFunction(rule)) {
    throw member.misuse(`a rule must be a Standard Schema or a predicate, got ${describe(rule)}.`);
  }
  if ("ast" in rule) {
    // As a predicate it would refuse every value. Only calls fail, so that the class still loads.
    return (_, self) => {
      throw member.misuse("an Effect schema must be made a Standard Schema.", self);
    };
  }
  return (value, self) => runPredicate(rule as Predicate, self, value);
}

/**
 * Zod's `validate` tries a synchronous parse first. That starts an async refinement and abandons its
 * promise, whose rejection would end the process. So once a schema is known to be async, a method
 * that can wait uses Zod's async parse.
 */
function schemaParser(schema: StandardSchema, member: Member): Parser {
  const standard = schema["~standard"];
  return (value) => {
    if (member.async && asyncZodSchemas.has(schema)) {
      return (schema as ZodSchema)
        .safeParseAsync(value)
        .then(({ data, error }) => error ?? { value: data });
    }
    const result = standard.validate(value);
    if (standard.vendor === "zod" && isThenable(result) && "safeParseAsync" in schema) {
      asyncZodSchemas.add(schema);
    }
    return result;
  };
}

function isSchema(rule: unknown): rule is StandardSchema {
  return isFunction(read(read(rule, "~standard"), "validate"));
}
