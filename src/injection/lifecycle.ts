import { ignore, isFunction, read } from "../core/values.js";
import { checkOpen, markResolved } from "./lookup.js";
import { build } from "./resolve.js";
import { keep, newInstance, withNeeds, type Instance, type Scope } from "./scope.js";

/** The symbol of that name, or the one that compilers fall back to where it is missing. */
export function wellKnown(name: "dispose" | "asyncDispose"): symbol {
  return (read(Symbol, name) as symbol | undefined) ?? Symbol.for(`Symbol.${name}`);
}

export function start(scope: Scope): Promise<void> {
  const started = Promise.resolve(scope.starting).then(async () => {
    for (const recipe of scope.unstarted ?? []) {
      checkOpen(scope, recipe.token);
      const instance = newInstance(recipe);
      keep(scope, instance, await build(scope, recipe, undefined, instance));
      markResolved(scope, recipe.token);
      scope.unstarted?.delete(recipe);
    }
  });
  scope.starting = started.catch(ignore);
  return started;
}

export function dispose(scope: Scope): Promise<void> {
  // Only the first caller hears of failures. Later ones just wait for the end.
  if (scope.disposal) return scope.disposal.catch(ignore);
  // A factory that is still running will make one more thing to dispose of.
  return (scope.disposal = Promise.resolve(scope.starting).then(() =>
    disposeAll(new Set(scope.instances.values())),
  ));
}

/** Newest first, except that a lazy dependency goes after the older thing that depends on it. */
async function disposeAll(instances: Set<Instance>): Promise<void> {
  const ordered = new Set<Instance>();
  for (const instance of instances) withNeeds(instance, ordered);

  const errors: unknown[] = [];
  for (const instance of [...ordered].reverse()) {
    try {
      if (instances.has(instance)) await disposeOne(instance);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw new AggregateError(errors, "Some services failed to dispose.");
}

function disposeOne({ recipe, value, needs }: Instance): unknown {
  if (recipe.dispose) return recipe.dispose(value);
  // Neither a given value nor one that a factory only passed on was made by this provider.
  if (!recipe.lifetime || [...needs].some((need) => need.value === value)) return undefined;
  const method = read(value, wellKnown("asyncDispose")) ?? read(value, wellKnown("dispose"));
  return isFunction(method) ? method.call(value) : undefined;
}
