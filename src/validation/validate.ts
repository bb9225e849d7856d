import { defineDecorator, type Handlers } from "../core/decorator/define-decorator.js";
import { calledOnly } from "../core/decorator/factories.js";
import { type Member, refuseGenerator } from "../core/decorator/member.js";
import { valueHandlers } from "../core/decorator/wrap-value.js";
import type { Method, NeedsArguments } from "../core/types.js";
import { checkOptions } from "../core/util/options.js";
import { isPlainObject } from "../core/util/values.js";
import { isRule } from "./parser.js";
import type { Rule, RulesFor, ValidatedBy, ValidateDecorator, ValidateOptions } from "./types.js";
import { valueValidator } from "./validate-all.js";
import { withArguments, withResult } from "./validated-method.js";
import { createValidator, type Validator } from "./validator.js";

/** The ways to write `@validate`. */
export interface ValidateSignatures extends NeedsArguments<"@validate(rule)"> {
  <
    Context,
    Rules extends [] | RulesFor<ValidatedBy<Context>>,
    Returns extends Rule<ValidatedBy<Context>["result"], ValidatedBy<Context>["self"]>,
  >(
    options: ValidateOptions<Rules, Returns> & ({ args: unknown } | { returns: unknown }),
  ): ValidateDecorator<Rules, Returns, Context & { kind: "method" }>;
  <Context, Given extends Rule<ValidatedBy<Context>["args"][0], ValidatedBy<Context>["self"]>>(
    rule: Given,
    message: string,
  ): ValidateDecorator<[Given], undefined, Context>;
  <Context, Rules extends RulesFor<ValidatedBy<Context>>>(
    ...rules: Rules
  ): ValidateDecorator<Rules, undefined, Context>;
}

/**
 * Checks a method's arguments and result, or what is put in a field, an `accessor` or a setter. A
 * rule is a Standard Schema, whose output replaces the value, or a predicate. A failure is a
 * `ValidationError`.
 *
 * @example
 * class Users {@validate({ args: [z.uuid()], returns: UserSchema })
 *   async load(id: string) {
 *     return db.user(id);
 *   }
 * }
 */
export const validate: ValidateSignatures = /* @__PURE__ */ calledOnly(
  "validate",
  (...given: unknown[]) => defineDecorator("validate", handlersFor(given) as Required<Handlers>),
);

function handlersFor(given: unknown[]): Handlers {
  const [first, second] = given;
  if (given.length === 1 && isPlainObject(first) && !isRule(first)) {
    return { method: (method, member) => withOptions(method, member, first) };
  }
  const message = given.length === 2 && typeof second === "string" ? second : undefined;
  const rules = message === undefined ? given : [first];
  return {
    method: (method, member) =>
      validated(method, member, argumentValidators(rules, member, message)),
    ...valueHandlers((member) => {
      if (rules.length !== 1) {
        throw member.misuse("a value takes one rule. Stack @validate for more.");
      }
      // esbuild names `accessor 1` by a number, which would be taken for an argument's index.
      const name = typeof member.name === "symbol" ? member.name : member.name.toString();
      return valueValidator(createValidator(first, name, member, message), member);
    }),
  };
}

function withOptions(method: Method, member: Member, options: ValidateOptions): Method {
  checkOptions(member, options, { args: ["an array", Array.isArray], returns: ["a rule", isRule] });
  const validators = argumentValidators(options.args ?? [], member);
  if (!("returns" in options)) return validated(method, member, validators);
  refuseGenerator(method, member);
  return validated(method, member, validators, createValidator(options.returns, "return", member));
}

function argumentValidators(
  rules: readonly unknown[],
  member: Member,
  message?: string,
): Validator[] {
  return rules.flatMap((rule, index) =>
    rule === undefined ? [] : [createValidator(rule, index, member, message)],
  );
}

function validated(
  method: Method,
  member: Member,
  validators: Validator[],
  returns?: Validator,
): Method {
  if (validators.length === 0 && !returns) {
    throw member.misuse("it has no rule. Pass one, or look for a circular import.");
  }
  return withArguments(returns ? withResult(method, returns, member) : method, validators, member);
}
