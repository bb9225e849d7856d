import * as standard from "../index.js";
import type {
  AnyFunction,
  InputOf,
  Lenient,
  MethodLike,
  Misuse,
  NeedsArguments,
  OutputOf,
  ReturnsCheck,
  Rule,
  RulesFor,
  SchemaOf,
  ValidatedBy,
  ValidateOptions,
} from "../index.js";
import { adaptCalledOnly } from "./factories.js";
import type { CheckedDecorator, LegacyDecorator } from "./types.js";

/** What the rules see of a member of type `Target`, which is a method or else a setter's value. */
export type ValidatedOn<This, Target> = ValidatedBy<
  unknown extends Target
    ? unknown
    : [Target] extends [AnyFunction]
      ? { kind: "method"; access: { get(self: This): Target } }
      : { access: { set(self: This, value: Target): void } }
>;

/** A decorator for methods whose arguments fit `Rules`, and setters whose value fits the one rule. */
export type ValidateDecorator<
  Rules extends readonly unknown[],
  Returns = undefined,
  This = unknown,
  Target = unknown,
> = CheckedDecorator<
  This,
  { get?: () => Target } & (
    | Misuse<"each rule's output must fit the declared type">
    | {
        value?: ((
          ...args: [...{ [Index in keyof Rules]: OutputOf<Rules[Index]> }, ...never[]]
        ) => unknown) &
          MethodLike<[...{ [Index in keyof Rules]: InputOf<Rules[Index]> }], unknown>;
      }
    | (Rules extends readonly [unknown]
        ? { set?: (value: OutputOf<Rules[0]>) => void; value?: InputOf<Rules[0]> | undefined }
        : never)
  ),
  ReturnsCheck<Returns>
>;

/** `ValidateDecorator` for one schema, which costs the compiler far less. */
export type SchemaDecorator<Output> = LegacyDecorator<
  unknown,
  | Misuse<"each rule's output must fit the declared type">
  | { value?: (first: Output, ...others: never[]) => unknown }
  | { set?: (value: Output) => void }
>;

/** The ways to write `@validate`. */
export interface LegacyValidateSignatures extends NeedsArguments<"@validate(rule)"> {
  <Output = never>(schema: SchemaOf<Output>): SchemaDecorator<Output>;
  <
    This,
    Target,
    Rules extends [] | RulesFor<ValidatedOn<This, Target>>,
    Returns extends Rule<ValidatedOn<This, Target>["result"], ValidatedOn<This, Target>["self"]>,
  >(
    options: Lenient<ValidateOptions<Rules, Returns>, "returns"> &
      ({ args: unknown } | { returns: unknown }),
  ): ValidateDecorator<Rules, Returns, This, Target>;
  <
    This,
    Target,
    Given extends Rule<ValidatedOn<This, Target>["args"][0], ValidatedOn<This, Target>["self"]>,
  >(
    rule: Given,
    message: string,
  ): ValidateDecorator<[Given], undefined, This, Target>;
  <This, Target, Rules extends RulesFor<ValidatedOn<This, Target>>>(
    ...rules: Rules
  ): ValidateDecorator<Rules, undefined, This, Target>;
}

/**
 * Checks a method's arguments or result, or the values of a setter that has no getter. Under
 * `experimentalDecorators` it is refused on a field, an `accessor` and a get/set pair.
 */
export const validate: LegacyValidateSignatures = /* @__PURE__ */ adaptCalledOnly(
  "validate",
  standard.validate,
);
