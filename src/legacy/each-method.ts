import { isDecoration } from "../core/decorator/context.js";
import type { AnyFunction } from "../core/types.js";
import { globalState } from "../core/util/global-state.js";
import { isFunction, read } from "../core/util/values.js";
import * as standard from "../index.js";
import type {
  EachMethodOptions,
  Lenient,
  MayBeMethod,
  MissingMembers,
  Misuse,
  NeedsArguments,
  RunChecks,
} from "../index.js";
import { adaptCalledOnly } from "./factories.js";
import { eachMethodState } from "./placement.js";
import { copyReflectMetadata } from "./reflect-metadata.js";

/** Whether a legacy decorator compiles on a method of `Host` whose type is `Target`. */
export type LegacyFitsMethod<Decorator, Host, Target> = "~legacy" extends keyof Decorator
  ? Decorator extends (target: infer This, key: infer Key, descriptor: infer Descriptor) => void
    ? [Host, string, TypedPropertyDescriptor<Target>] extends [
        This,
        Key & RunChecks<[Decorator], Host, Target>,
        Descriptor,
      ]
      ? true
      : false
    : false
  : Decorator extends (
        target: Host,
        key: string,
        descriptor: TypedPropertyDescriptor<Target>,
      ) => unknown
    ? true
    : false;

/** A sentence for each public method of `Host`, other than `Skipped`, that a decorator does not fit. */
export type LegacyMisfitMethods<Decorator, Host, Skipped> = {
  [Name in Exclude<keyof Host & string, Skipped>]: MayBeMethod<Host, Name> extends false
    ? never
    : LegacyFitsMethod<Decorator, Host, Host[Name]> extends true
      ? never
      : `the decorator does not fit the method ${Name}: change it, or add it to "except"`;
}[Exclude<keyof Host & string, Skipped>];

/** A decorator for classes whose methods fit `Decorator`. */
export interface LegacyEachMethodDecorator<Decorator, Except extends string, Inherited> {
  /** No call fits this signature. It lets the decorator pass for a `ClassDecorator`. */
  (this: Misuse<"decorate a class">): void;
  <Host>(
    Class: { readonly prototype: Host } & Record<
      | MissingMembers<Host, Except>
      | (Inherited extends false
          ? never
          : LegacyMisfitMethods<
              Decorator,
              Host,
              Except | "toString" | "toJSON" | "getLoggedInUser" | "handleUnauthorizedUser"
            >),
      never
    >,
  ): void;
}

/** The ways to write `@eachMethod`. */
export interface LegacyEachMethodSignatures extends NeedsArguments<"@eachMethod(decorator)"> {
  // A constraint with a call signature would leak into what the argument's own type infers.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
  <Decorator extends Function, Except extends string = never, Inherited extends boolean = true>(
    decorator: Decorator,
    options?: Lenient<EachMethodOptions<Except, Inherited>>,
  ): LegacyEachMethodDecorator<Decorator, Except, Inherited>;
}

/**
 * Puts one legacy method decorator, ours or anyone's, on top of each instance method of a class,
 * inherited ones too. Put helpers and a framework's lifecycle hooks in `except`.
 */
export const eachMethod: LegacyEachMethodSignatures = /* @__PURE__ */ adaptCalledOnly(
  "eachMethod",
  (...args: unknown[]) => {
    const [decorator, ...others] = args;
    const builtIn: AnyFunction = standard.eachMethod;
    // With no decorator, or no parentheses, the root's own refusal is the right one.
    if (!isFunction(decorator) || isDecoration(args)) return builtIn(...args);
    const decorateClass = builtIn(asStandard(decorator), ...others) as AnyFunction;
    return (Class: unknown, context: unknown) => {
      eachMethodState().prototype = read(Class, "prototype") as object;
      try {
        return decorateClass(Class, context);
      } finally {
        eachMethodState().prototype = eachMethodState().context = undefined;
      }
    };
  },
  true,
);

/** One for each decorator, since the root skips a method that a parent gave the same one. */
const standardForms = /* @__PURE__ */ globalState(
  "legacy.standardForms",
  () => new WeakMap<AnyFunction, AnyFunction>(),
);

/** Turns a legacy method decorator into a standard one, for the root's `@eachMethod` to apply. */
function asStandard(decorator: AnyFunction): AnyFunction {
  const form =
    standardForms().get(decorator) ??
    ((method: AnyFunction, context: ClassMethodDecoratorContext) =>
      applyLegacy(decorator, method, context));
  standardForms().set(decorator, form);
  return form;
}

function applyLegacy(
  decorator: AnyFunction,
  method: AnyFunction,
  context: ClassMethodDecoratorContext,
): unknown {
  const state = eachMethodState();
  const { prototype } = state;
  state.context = context;
  // For an inherited method the root passes an override, which lacks the parent's route and guards.
  copyReflectMetadata(method, read(prototype, context.name));
  let current: unknown = method;
  const descriptor = {
    get value() {
      return current;
    },
    // A hand-written wrapper copies nothing, and would cost the method its route or its job. This
    // happens at once, so that a guard which is applied next adds to the method's own guards.
    set value(replacement) {
      if (isFunction(replacement)) copyReflectMetadata(replacement, current, true);
      current = replacement;
    },
    writable: true,
    enumerable: false,
    configurable: true,
  };
  const result = decorator(prototype, context.name, descriptor) ?? descriptor;
  descriptor.value = read(result, "value") ?? result;
  return current;
}
