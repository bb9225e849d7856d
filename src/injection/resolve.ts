import { hasCode } from "../core/errors/base.js";
import { lateFields } from "../core/state/late-fields.js";
import { read } from "../core/util/values.js";
import { injectionError, nameOf } from "./errors.js";
import { bindingsFor, checkOpen, markResolved } from "./lookup.js";
import { runtime } from "./runtime.js";
import {
  type Binding,
  collectDependencies,
  type Instance,
  newInstance,
  type Requester,
  type Scope,
  storeInstance,
} from "./scope.js";
import type { Injectable, InjectOptions } from "./types.js";

/** Objects are built by recursion, and the call stack holds not many more links than this. */
const MAX_DEPTH = 400;

/** `Error`, with a method that not every engine has. */
interface V8ErrorConstructor {
  captureStackTrace?(error: unknown, above: unknown): void;
}

/** Gets or builds the value for a token. `from` is given when an object's field needs it. */
export function resolve(
  scope: Scope,
  token: Injectable<unknown>,
  options: InjectOptions | undefined,
  from: Requester | undefined,
): unknown {
  try {
    checkOpen(scope, token, from);
    const known = scope.resolved.get(token);
    const first = known?.[0];
    // Fast path: a token that this scope has resolved before needs no look-up and no checks.
    if (first?.multi === false && options?.all !== true) return valueOf(scope, first, from);
    return resolveWithChecks(scope, token, options ?? {}, from, known);
  } catch (error) {
    // Each link of a chain adds a dozen frames, which would push the user's call out of the stack.
    if (hasCode(error, "INJECTION")) {
      (Error as V8ErrorConstructor).captureStackTrace?.(error, resolve);
    }
    throw error;
  }
}

/** Runs a binding's factory. Objects constructed meanwhile inject from the requester's scope. */
export function build(binding: Binding, requester: Requester): unknown {
  const { token, buildingIn } = binding;
  if (buildingIn.length > 0 && buildingIn.includes(requester.scope)) {
    throw injectionError(token, `it depends on itself. ${adviceForCycle(token)}`);
  }
  const shared = runtime();
  if (shared.chain.length >= MAX_DEPTH) {
    throw injectionError(
      token,
      `it is over ${MAX_DEPTH} dependencies deep. Get the deeper ones first.`,
    );
  }
  const outer = shared.requester;
  // Transients mostly share their owner's requester. Skipping the write saves V8's write barrier.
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
  known: Binding[] | undefined,
): unknown {
  const bindings = known ?? bindingsFor(scope, token);
  const [binding] = bindings;
  if (!binding) {
    if (all) return [];
    if (optional) return undefined;
    throw injectionError(token, `nothing provides it. ${adviceForMissing(token, from)}`);
  }
  if (binding.multi && !all) {
    throw injectionError(token, `it is provided with "multi". Ask for it with { all: true }.`);
  }
  const value = all
    ? bindings.map((each) => valueOf(scope, each, from))
    : valueOf(scope, binding, from);
  markResolved(scope, token);
  return value;
}

function valueOf(scope: Scope, binding: Binding, from: Requester | undefined): unknown {
  if (binding.lifetime !== "transient") return cachedValue(scope, binding, from);
  return build(binding, from?.scope === scope ? from : { scope, owner: from?.owner });
}

function cachedValue(scope: Scope, binding: Binding, from: Requester | undefined): unknown {
  const owner = from?.owner;
  const instance = binding.single ?? instanceOf(scope, binding, from);
  // Records the dependency for the order of disposal, unless a lazy accessor would close a cycle.
  if (
    owner !== undefined &&
    (!owner.heldBy || !collectDependencies(instance, owner.heldBy, new Set()).has(owner))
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
  }
  if (declaredIn.unstarted?.has(binding)) {
    throw injectionError(
      token,
      "its async factory has not run. Await start() first, provide it before what needs it or replace it with a { value }, and look for a cycle.",
    );
  }

  // A singleton is built by the scope that holds its provider, so it never sees a request's values.
  const owningScope = lifetime === "scoped" ? scope : declaredIn;
  const kept = owningScope.instances.get(binding);
  if (kept) return kept;
  const instance = newInstance(binding);
  const shared = runtime();
  const { asker } = shared;
  if (owningScope !== scope) shared.asker ??= scope;
  try {
    return storeInstance(
      owningScope,
      instance,
      build(binding, { scope: owningScope, owner: instance }),
    );
  } finally {
    shared.asker = asker;
  }
}

function adviceForMissing(token: Injectable<unknown>, from: Requester | undefined): string {
  const { asker } = runtime();
  if (asker && from?.owner && bindingsFor(asker, token).length > 0) {
    const name = nameOf(from.owner.binding.token);
    return `The singleton ${name} cannot see a scope's providers. Make ${name} scoped.`;
  }
  return `${"prototype" in token ? "Mark the class @injectable" : "Give the token a factory"}, or call provide().`;
}

/** Under `experimentalDecorators`, `@inject` takes no `accessor`. */
function adviceForCycle(token: Injectable<unknown>): string {
  const isStandard =
    runtime().injectables.has(token) && !lateFields().has(read(token, "prototype") as object);
  return isStandard
    ? `Make one of these a lazy "@inject(() => Class) accessor".`
    : "Give one of these a function that gets the other when it is needed.";
}
