import { isFunction, read } from "../core/values.js";
import type { Recipe } from "./recipe.js";

/** A value that a container keeps, and the kept values that were injected into it. */
export interface Instance {
  readonly recipe: Recipe;
  value: unknown;
  readonly needs: Set<Instance>;
}

/** The symbol of that name, or the one that compilers fall back to where it is missing. */
export function wellKnown(name: "dispose" | "asyncDispose"): symbol {
  return (read(Symbol, name) as symbol | undefined) ?? Symbol.for(`Symbol.${name}`);
}

/** Adds the instance, after all that it needs and that `found` lacks. */
export function collect(instance: Instance, found: Set<Instance>): Set<Instance> {
  if (!found.has(instance)) for (const need of instance.needs) collect(need, found);
  return found.add(instance);
}

/**
 * Disposes of instances, newest first. A lazy dependency is newer than what depends on it, and yet
 * goes after it.
 */
export async function disposeAll(instances: Set<Instance>): Promise<void> {
  const ordered = new Set<Instance>();
  for (const instance of instances) collect(instance, ordered);

  const errors: unknown[] = [];
  for (const instance of [...ordered].reverse()) {
    try {
      if (instances.has(instance)) await dispose(instance);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw new AggregateError(errors, "Some services failed to dispose.");
}

function dispose({ recipe, value, needs }: Instance): unknown {
  if (recipe.dispose) return recipe.dispose(value);
  // Neither a given value nor one that a factory only passed on was made by this provider.
  if (!recipe.lifetime || [...needs].some((need) => need.value === value)) return undefined;
  const method = read(value, wellKnown("asyncDispose")) ?? read(value, wellKnown("dispose"));
  return isFunction(method) ? method.call(value) : undefined;
}
