import { ignore, isFunction, read } from "../core/util/values.js";
import { checkOpen, markResolved } from "./lookup.js";
import { build } from "./resolve.js";
import {
  collectDependencies,
  type Instance,
  newInstance,
  type Scope,
  storeInstance,
} from "./scope.js";

/** Marks `defaultContainer`, of either build. No container owns it, so none disposes of it. */
export const IS_DEFAULT = /* @__PURE__ */ Symbol.for("bedeck.defaultContainer");

/** `Symbol[name]`, or the registered symbol that compilers use on engines that lack it. */
export function wellKnownSymbol(name: "dispose" | "asyncDispose"): symbol {
  return (read(Symbol, name) as symbol | undefined) ?? Symbol.for(`Symbol.${name}`);
}

/** Runs a scope's async factories in order. Calls that overlap share one run, and its failure. */
export function start(scope: Scope): Promise<void> {
  scope.starting ??= Promise.resolve().then(async () => {
    try {
      for (const binding of scope.unstarted ?? []) {
        checkOpen(scope, binding.token);
        const instance = newInstance(binding);
        storeInstance(scope, instance, await build(binding, { scope, owner: instance }));
        // Child scopes share this instance even if it is scoped, because their `get` cannot await another.
        binding.single = instance;
        markResolved(scope, binding.token);
        scope.unstarted?.delete(binding);
      }
    } finally {
      scope.starting = undefined;
    }
  });
  return scope.starting;
}

/** Disposes of a scope's instances, once. */
export function dispose(scope: Scope): Promise<void> {
  // Only the first caller gets the failures. Later callers just wait until it is over.
  if (scope.disposal) return scope.disposal.catch(ignore);
  // Waits for a running async factory, whose result must be disposed of too.
  scope.disposal = Promise.resolve(scope.starting)
    .catch(ignore)
    .then(() => disposeAll(scope));
  return scope.disposal;
}

async function disposeAll(scope: Scope): Promise<void> {
  const errors: unknown[] = [];
  const done = new Set<Instance>();
  scope.isDisposing = true;
  // A service may read a lazy accessor while it is disposed of. That makes a new instance, which
  // takes another round.
  while (done.size < scope.instances.size) {
    for (const instance of dependentsFirst(scope).filter((each) => !done.has(each))) {
      done.add(instance);
      try {
        await disposeOne(instance, scope);
      } catch (error) {
        errors.push(error);
      }
    }
  }
  scope.isDisposing = false;
  if (errors.length > 0) throw new AggregateError(errors, "Some services failed to dispose.");
}

/** The order of disposal: newest first, but a lazy dependency after the service that uses it. */
function dependentsFirst(scope: Scope): Instance[] {
  const ordered = new Set<Instance>();
  for (const instance of scope.instances.values()) collectDependencies(instance, scope, ordered);
  return [...ordered].filter(({ heldBy }) => heldBy === scope).reverse();
}

function disposeOne(instance: Instance, scope: Scope): unknown {
  const { binding, value } = instance;
  if (binding.dispose) return binding.dispose(value);
  const method =
    read(value, wellKnownSymbol("asyncDispose")) ?? read(value, wellKnownSymbol("dispose"));
  const isOurs = isFunction(method) && binding.lifetime && originalOwner(scope, value) === instance;
  return isOurs ? method.call(value) : undefined;
}

/** Finds who held a value first, so that a service which a factory forwards is disposed of once. */
function originalOwner(scope: Scope, value: unknown): object | undefined {
  if (value === scope.container || read(value, IS_DEFAULT) === true) return scope;
  return (scope.parent && originalOwner(scope.parent, value)) ?? firstHoldersIn(scope).get(value);
}

function firstHoldersIn(scope: Scope): Map<unknown, Instance> {
  // In reverse, so that the earliest of those with one value is set last.
  return (scope.firstHolders ??= new Map(
    [...scope.instances.values()].reverse().map((instance) => [instance.value, instance]),
  ));
}
