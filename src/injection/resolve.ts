import { injectionError, nameOf } from "./errors.js";
import { checkOpen, checkToken, markResolved, bindingsFor } from "./lookup.js";
import { runtime } from "./runtime.js";
import {
  storeInstance,
  newInstance,
  collectDependencies,
  type Instance,
  type Binding,
  type Scope,
  type Requester,
} from "./scope.js";
import type { Injectable, InjectOptions } from "./types.js";

/** The value for a token. `from` is the site of the object that needs it, if there is one. */
export function resolve(
  scope: Scope,
  token: Injectable<unknown>,
  options: InjectOptions | undefined,
  from: Requester | undefined,
): unknown {
  checkOpen(scope, token, from);
  const known = scope.resolved.get(token)?.[0];
  // The fast path: one value, of a token that has been through all the checks here before.
  if (known?.multi === false && options?.all !== true) return valueOf(scope, known, from);
  return resolveWithChecks(scope, token, options ?? {}, from);
}

/** Runs a recipe, so that the fields of whatever it constructs come from the site's scope. */
export function build(binding: Binding, requester: Requester): unknown {
  const { token, buildingIn } = binding;
  if (buildingIn.length > 0 && buildingIn.includes(requester.scope)) {
    throw injectionError(
      token,
      `it depends on itself. Make one of these a lazy "@inject(() => Class) accessor".`,
    );
  }
  const shared = runtime();
  const outer = shared.requester;
  // Storing a new object in an old one is slow, and a transient mostly has the site of its owner.
  if (requester !== outer) shared.requester = requester;
  shared.chain.push(token);
  buildingIn.push(requester.scope);
  try {
    return binding.make(requester.scope);
  } finally {
    buildingIn.pop();
    shared.chain.pop();
    if (requester !== outer) shared.requester = outer;
  }
}

function resolveWithChecks(
  scope: Scope,
  token: Injectable<unknown>,
  { all, optional }: InjectOptions,
  from: Requester | undefined,
): unknown {
  const known = scope.resolved.get(token);
  const bindings = known ?? bindingsFor(scope, checkToken(token));
  const [binding] = bindings;
  if (!binding) {
    if (all) return [];
    if (optional) return undefined;
    throw injectionError(
      token,
      "nothing provides it. Mark the class @injectable, or call provide().",
    );
  }
  if (binding.multi && !all) {
    throw injectionError(token, `it is provided with "multi". Ask for it with { all: true }.`);
  }
  const values = bindings.map((each) => valueOf(scope, each, from));
  if (!known) markResolved(scope, token);
  return all ? values : values[0];
}

function valueOf(scope: Scope, binding: Binding, from: Requester | undefined): unknown {
  if (binding.lifetime !== "transient") return cachedValue(scope, binding, from);
  return build(binding, from?.scope === scope ? from : { scope, owner: from?.owner });
}

function cachedValue(scope: Scope, binding: Binding, from: Requester | undefined): unknown {
  const owner = from?.owner;
  const instance = binding.single ?? instanceOf(scope, binding, from);
  // Lazy accessors allow cycles, and the order of disposal must have none.
  if (
    owner !== undefined &&
    (!owner.isFinished || !collectDependencies(instance, new Set()).has(owner))
  ) {
    owner.dependencies.add(instance);
  }
  return instance.value;
}

function instanceOf(scope: Scope, binding: Binding, from: Requester | undefined): Instance {
  const { token, lifetime, declaredIn } = binding;
  if (lifetime === "scoped") {
    const dependent = from?.scope === scope ? from.owner?.binding : undefined;
    if (dependent?.lifetime === "singleton") {
      const name = nameOf(dependent.token);
      throw injectionError(
        token,
        `it is scoped, and the singleton ${name} would outlive it. Make ${name} scoped.`,
      );
    }
    if (!scope.parent) throw injectionError(token, "it is scoped. Get it from createScope().");
  } else if (declaredIn.unstarted?.has(binding)) {
    throw injectionError(
      token,
      "its async factory has not run. Await start() first, and provide it before what needs it.",
    );
  }

  // A singleton is built by the scope that holds its provider, and so sees none of those below.
  const owningScope = lifetime === "scoped" ? scope : declaredIn;
  const kept = owningScope.instances.get(binding);
  if (kept) return kept;
  const instance = newInstance(binding);
  return storeInstance(
    owningScope,
    instance,
    build(binding, { scope: owningScope, owner: instance }),
  );
}
