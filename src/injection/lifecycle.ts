import { ignore, isFunction, read } from "../core/util/values.js";
import { checkOpen, markResolved } from "./lookup.js";
import { build } from "./resolve.js";
import {
  storeInstance,
  newInstance,
  collectDependencies,
  type Instance,
  type Scope,
} from "./scope.js";

/** The symbol of that name, or the one that compilers fall back to where it is missing. */
export function wellKnownSymbol(name: "dispose" | "asyncDispose"): symbol {
  return (read(Symbol, name) as symbol | undefined) ?? Symbol.for(`Symbol.${name}`);
}

export function start(scope: Scope): Promise<void> {
  const started = Promise.resolve(scope.starting).then(async () => {
    for (const binding of scope.unstarted ?? []) {
      checkOpen(scope, binding.token);
      const instance = newInstance(binding);
      storeInstance(scope, instance, await build(binding, { scope, owner: instance }));
      markResolved(scope, binding.token);
      scope.unstarted?.delete(binding);
    }
  });
  scope.starting = started.catch(ignore);
  return started;
}

export function dispose(scope: Scope): Promise<void> {
  // Only the first caller hears of failures. Later ones just wait for the end.
  if (scope.disposal) return scope.disposal.catch(ignore);
  // A factory that is still running will make one more thing to dispose of.
  return (scope.disposal = Promise.resolve(scope.starting).then(() => disposeAll(scope)));
}

async function disposeAll(scope: Scope): Promise<void> {
  const errors: unknown[] = [];
  const done = new Set<Instance>();
  scope.isDisposing = true;
  // More than once if a service, while it is disposed of, reads a lazy accessor that makes another.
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

/** Newest first, except that a lazy dependency goes after the older thing that depends on it. */
function dependentsFirst({ instances }: Scope): Instance[] {
  const ordered = new Set<Instance>();
  for (const instance of instances.values()) collectDependencies(instance, ordered);
  return [...ordered].filter((each) => instances.get(each.binding) === each).reverse();
}

function disposeOne(instance: Instance, scope: Scope): unknown {
  const { binding, value } = instance;
  if (binding.dispose) return binding.dispose(value);
  const method =
    read(value, wellKnownSymbol("asyncDispose")) ?? read(value, wellKnownSymbol("dispose"));
  const isOurs = isFunction(method) && binding.lifetime && originalOwner(scope, value) === instance;
  return isOurs ? method.call(value) : undefined;
}

/** Who had a value first. A factory may only have passed on another service, or a container. */
function originalOwner(scope: Scope, value: unknown): object | undefined {
  if (value === scope.container) return scope;
  const above = scope.parent && originalOwner(scope.parent, value);
  if (above) return above;
  for (const instance of scope.instances.values()) if (instance.value === value) return instance;
  return undefined;
}
