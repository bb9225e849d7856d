import { className } from "../core/member.js";
import {
  aBoolean,
  aFunction,
  checkOptions,
  functionNamed,
  type Expectation,
} from "../core/options.js";
import { chainOf, isFunction, read } from "../core/values.js";
import { runtime } from "./runtime.js";
import type { Container, Injectable, Lifetime, Provider } from "./types.js";

/** A provider that has been checked, in one shape for all its forms. */
export interface Recipe {
  readonly token: Injectable<unknown>;
  /** A given value has none. */
  readonly lifetime: Lifetime | undefined;
  readonly make: (container: Container) => unknown;
  readonly isAsync?: boolean;
  readonly multi?: boolean | undefined;
  readonly dispose?: ((value: unknown) => unknown) | undefined;
}

type AnyProvider = Partial<{
  value: unknown;
  class: new () => unknown;
  factory: Recipe["make"];
  asyncFactory: Recipe["make"];
}> &
  Pick<Provider<unknown>, "lifetime" | "multi" | "dispose">;

export const aLifetime: Expectation = [
  '"singleton", "scoped" or "transient"',
  (value) => value === "singleton" || value === "scoped" || value === "transient",
];

export function nameOf(token: unknown): string {
  return isFunction(token) ? className(token) : String(read(token, "name"));
}

export function recipeOf(
  token: Injectable<unknown>,
  provider: AnyProvider,
  inScope: boolean,
): Recipe {
  const subject = functionNamed(`provide(${nameOf(token)})`);
  checkOptions(subject, provider, {
    value: ["anything", () => true],
    class: aFunction,
    factory: aFunction,
    asyncFactory: aFunction,
    lifetime: aLifetime,
    multi: aBoolean,
    dispose: aFunction,
  });
  const { value, class: Class, factory, asyncFactory, multi, dispose } = provider;
  const isValue = "value" in provider;
  if ([isValue, Class, factory, asyncFactory].filter(Boolean).length !== 1) {
    throw subject.misuse(`it needs exactly one of "value", "class", "factory" and "asyncFactory".`);
  }

  if (isValue) {
    if (provider.lifetime) throw subject.misuse(`a "value" has no "lifetime". Leave it out.`);
    return { token, lifetime: undefined, make: () => value, multi, dispose };
  }
  const lifetime =
    provider.lifetime ??
    declaredLifetime([Class, ...chainOf(token), ...chainOf(Class)]) ??
    (inScope ? "scoped" : "singleton");
  if (asyncFactory && lifetime !== "singleton") {
    throw subject.misuse(`"asyncFactory" is for singletons, and this one would be ${lifetime}.`);
  }
  if (dispose && lifetime === "transient") {
    throw subject.misuse(`a transient is not kept, so "dispose" would never run. Make it scoped.`);
  }
  const make = factory ?? asyncFactory ?? constructs(Class);
  return { token, lifetime, make, isAsync: !!asyncFactory, multi, dispose };
}

/** The recipe that a token brings with it: that of an `@injectable` class, or a default factory. */
export function ownRecipe(token: Injectable<unknown>): Recipe | undefined {
  if ("prototype" in token) {
    const lifetime = runtime().lifetimes.get(token);
    return lifetime && { token, lifetime, make: constructs(token) };
  }
  return token.factory && { token, lifetime: "singleton", make: token.factory };
}

function constructs(Class: unknown): Recipe["make"] {
  return () => new (Class as new () => unknown)();
}

function declaredLifetime(classes: (object | undefined)[]): Lifetime | undefined {
  return classes.map((each) => each && runtime().lifetimes.get(each)).find(Boolean);
}
