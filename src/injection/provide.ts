import { checkOptions, functionSubject, type Subject } from "../core/decorator/options.js";
import { prototypeChain } from "../core/util/values.js";
import { aDependencyList, constructorFactory } from "./construct.js";
import { injectionError, nameOf } from "./errors.js";
import { aLifetime } from "./injectable.js";
import { checkOpen, checkToken, isToken } from "./lookup.js";
import { resolve } from "./resolve.js";
import { runtime } from "./runtime.js";
import { type Binding, newBinding, newInstance, type Scope, storeInstance } from "./scope.js";
import type { Container, Injectable, Lifetime, ProviderOptions } from "./types.js";

/** A provider before it has been checked. */
export interface AnyProvider extends ProviderOptions<unknown> {
  value?: unknown;
  alias?: Injectable<unknown>;
  class?: new () => unknown;
  deps?: unknown[];
  factory?: (container: Container) => unknown;
  asyncFactory?: (container: Container) => unknown;
  lifetime?: Lifetime;
}

/** Adds a provider to a scope. `containerOf` gives the argument for its factory. */
export function provide(
  scope: Scope,
  token: Injectable<unknown>,
  provider: AnyProvider,
  containerOf: (scope: Scope) => Container,
): void {
  checkOpen(scope, checkToken(token));
  if (scope.resolved.has(token)) {
    throw injectionError(
      token,
      "it has been resolved here already. Provide it before its first use.",
    );
  }
  const subject = functionSubject(`provide(${nameOf(token)})`);
  const lifetime = checkedLifetime(scope, token, provider, subject);
  const make = makerFor(provider, subject, containerOf);
  const binding = newBinding(token, scope, lifetime, make, provider.multi, provider.dispose);

  const earlier = scope.provided.get(token) ?? [];
  if (earlier[0] && earlier[0].multi !== binding.multi) {
    throw injectionError(token, `only some of its providers have "multi". Set it on all or none.`);
  }
  if (!binding.multi && earlier[0]) scope.unstarted?.delete(earlier[0]);
  const bindings = binding.multi ? earlier : [];
  bindings.push(binding);
  scope.provided.set(token, bindings);
  if (provider.asyncFactory) (scope.unstarted ??= new Set()).add(binding);
  if (!lifetime) storeInstance(scope, newInstance(binding), provider.value);
}

function makerFor(
  { class: Class, deps, factory, asyncFactory, alias }: AnyProvider,
  subject: Subject,
  containerOf: (scope: Scope) => Container,
): Binding["make"] {
  // An alias is a transient, and so is resolved on behalf of whoever needs it.
  if (alias) return (builder) => resolve(builder, alias, undefined, runtime().requester);
  if (!Class) {
    const make = factory ?? asyncFactory;
    return (builder) => make?.(containerOf(builder));
  }
  const declared = deps ? undefined : runtime().injectables.get(Class);
  return declared?.make ?? constructorFactory(Class, deps ?? [], subject);
}

/** Checks a provider's options, and returns its lifetime. A `value` has none. */
function checkedLifetime(
  scope: Scope,
  token: Injectable<unknown>,
  provider: AnyProvider,
  subject: Subject,
): Lifetime | undefined {
  checkOptions(subject, provider, {
    value: ["anything", () => true],
    alias: ["a class or a token", isToken],
    class: "function",
    deps: aDependencyList,
    factory: "function",
    asyncFactory: "function",
    lifetime: aLifetime,
    multi: "boolean",
    dispose: "function",
  });
  const { class: Class, factory, asyncFactory, alias, dispose } = provider;
  const isValue = "value" in provider;
  if ([isValue, Class, factory, asyncFactory, alias].filter(Boolean).length !== 1) {
    throw subject.misuse(
      `it needs exactly one of "value", "class", "factory", "asyncFactory" and "alias".`,
    );
  }
  if (provider.deps && !Class) throw subject.misuse(`"deps" are for a "class". Leave them out.`);
  if (alias) {
    if (!provider.lifetime && !dispose) return "transient";
    throw subject.misuse(`an "alias" has its target's "lifetime" and "dispose". Leave them out.`);
  }
  if (isValue) {
    if (provider.lifetime) throw subject.misuse(`a "value" has no "lifetime". Leave it out.`);
    return undefined;
  }

  // A lifetime that the class inherits comes last, so that it cannot make a scoped token a singleton.
  const declared = [Class, ...prototypeChain(token), ...prototypeChain(Class)]
    .map((each) => each && runtime().injectables.get(each)?.lifetime)
    .find(Boolean);
  const lifetime = provider.lifetime ?? declared ?? (scope.parent ? "scoped" : "singleton");
  if (asyncFactory && (lifetime === "transient" || (lifetime === "scoped" && !scope.parent))) {
    throw subject.misuse(
      `"asyncFactory" is for singletons, or for the one scope that it is provided on, and this one would be ${lifetime}.`,
    );
  }
  if (dispose && lifetime === "transient") {
    throw subject.misuse(`a transient is not kept, so "dispose" would never run. Make it scoped.`);
  }
  return lifetime;
}
