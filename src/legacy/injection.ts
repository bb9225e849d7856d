import { isDecoration } from "../core/decorator/context.js";
import type { AnyTyped } from "../core/decorator/factories.js";
import { describeMember } from "../core/decorator/member.js";
import { lateFields, type LateInitializer } from "../core/state/late-fields.js";
import type { AnyFunction } from "../core/types.js";
import { ignore, read } from "../core/util/values.js";
import * as standard from "../index.js";
import type {
  ClassToken,
  Dependency,
  DependencyValues,
  Injectable,
  InjectableOptionsWith,
  Injected,
  InjectOptions,
  Lenient,
  MemberOf,
  Mismatch,
  Misuse,
  NeedsArguments,
} from "../index.js";
import { markAdapted } from "./adapter.js";
import { requiredArguments } from "./custom.js";
import { adaptBareOrCalled } from "./factories.js";
import type { KeyVerdict } from "./legacy.js";
import { createContext, FLAG, isParameterDecoration, placementOf } from "./placement.js";
import type { Absent, LegacyDecorator } from "./types.js";

/** A decorator for classes whose constructor needs no arguments. */
export type InjectableDecorator = LegacyDecorator<
  | Misuse<"decorate a class whose constructor needs no arguments, or list its tokens in deps">
  | (new () => object),
  Absent,
  Absent | Misuse<"decorate a class">,
  "list a token in deps for each parameter; if they fit, turn on experimentalDecorators"
>;

/** The ways to write `@injectable`. */
export interface LegacyInjectableSignatures extends InjectableDecorator {
  <const Deps extends readonly Dependency[] = []>(
    options?: InjectableOptionsWith<Deps>,
  ): LegacyDecorator<
    | Misuse<"list a token in deps for each parameter of the constructor, in order">
    | (new (...args: DependencyValues<Deps>) => object),
    Absent,
    Absent | Misuse<"decorate a class">,
    "list a token in deps for each parameter; if they fit, turn on experimentalDecorators"
  >;
}

/** Lets every container build a class without being told how. `deps` lists its constructor's tokens. */
export const injectable: LegacyInjectableSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "injectable",
  listedInjectable,
  true,
);

/** The root's `@injectable`, which also lets the container know that the class is a legacy one. */
function listedInjectable(...args: unknown[]): unknown {
  const listing =
    (decorator: AnyFunction) =>
    (Class: unknown, context: unknown): unknown => {
      const result = decorator(Class, context);
      lateFieldsOf(read(Class, "prototype") as object);
      return result;
    };
  const builtIn: AnyFunction = standard.injectable;
  return isDecoration(args)
    ? listing(builtIn)(args[0], args[1])
    : listing(builtIn(...args) as AnyFunction);
}

function lateFieldsOf(prototype: object): Map<PropertyKey, LateInitializer> {
  const fields = lateFields().get(prototype) ?? new Map<PropertyKey, LateInitializer>();
  lateFields().set(prototype, fields);
  return fields;
}

/** A decorator for the instance fields that can hold a `Value`. */
export type InjectDecorator<Value> = <Host, Name extends string | symbol>(
  target: Host,
  key:
    | Misuse<"decorate a field whose type fits the token; for a parameter, use deps">
    | (Name &
        KeyVerdict<
          Mismatch<Value, MemberOf<Host, Name>, "decorate a field whose type fits the token">
        >),
  descriptor?: Misuse<"decorate a field">,
) => void;

/** The ways to write `@inject`. They are the root's, which says why there are four. */
export interface LegacyInjectSignatures extends NeedsArguments<"@inject(Mailer)"> {
  <Value, const Options extends Lenient<InjectOptions> = object>(
    token: () => Injectable<Value>,
    options?: Options,
  ): InjectDecorator<Injected<Value, Options>>;
  <Value, const Options extends Lenient<InjectOptions> = object>(
    token: ClassToken<Value> & (abstract new (...args: never) => unknown),
    options?: Options,
  ): InjectDecorator<Injected<Value, Options>>;
  (
    token: () => unknown,
    options?: Lenient<InjectOptions>,
  ): (target: unknown, key: Misuse<"the function must return a class or a token">) => void;
  <Value, const Options extends Lenient<InjectOptions> = object>(
    token: Injectable<Value>,
    options?: Options,
  ): InjectDecorator<Injected<Value, Options>>;
}

/**
 * Has a container fill an instance field, once the constructor has returned. A plain `new` fills
 * nothing. For a value that the constructor needs, use `deps`.
 */
export const inject: LegacyInjectSignatures = /* @__PURE__ */ requiredArguments(
  "inject",
  (...given: unknown[]) => {
    const builtIn: AnyFunction = standard.inject;
    const standardDecorator = builtIn(...given) as AnyFunction;

    return markAdapted((...args: unknown[]) => {
      if (isParameterDecoration(args)) {
        throw new TypeError("@inject: it cannot decorate a parameter. Use @injectable({ deps }).");
      }
      const placement = placementOf("inject", args);
      const { kind, target, key } = placement;
      const context = createContext(placement, ignore);
      const member = describeMember("inject", undefined, context);
      if (kind !== "field" || member.static) {
        throw member.misuse(`under ${FLAG} it decorates only an instance field.`);
      }
      lateFieldsOf(target).set(key, standardDecorator(undefined, context) as LateInitializer);
    }, false);
  },
) as AnyTyped;
