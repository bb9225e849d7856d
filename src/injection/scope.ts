import type { Container, Injectable, Lifetime } from "./types.js";

/**
 * The state of a container, root or scope. It is plain data, so that `@inject` brings along only
 * the code that resolves. A parent knows nothing of its scopes.
 */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly provided: Map<unknown, Recipe[]>;
  /** The recipes of each token that has been resolved here. They can no longer change. */
  readonly resolved: Map<unknown, Recipe[]>;
  /** What it keeps, in the order in which they were finished. */
  readonly instances: Map<Recipe, Instance>;
  /** The async recipes that `start` has yet to run. */
  unstarted?: Set<Recipe>;
  starting?: Promise<unknown>;
  disposal: Promise<void> | undefined;
  /** While services are being disposed of, their lazy accessors still work. */
  isDisposing?: boolean;
  /** On a root: the recipes that tokens brought with them. */
  own?: Map<unknown, Recipe[]>;
  container?: Container;
}

/** A provider that has been checked, in one shape for all its forms. */
export interface Recipe {
  readonly token: Injectable<unknown>;
  /** The scope that it was provided on. */
  readonly holder: Scope;
  /** A given value has none. */
  readonly lifetime: Lifetime | undefined;
  readonly make: (scope: Scope) => unknown;
  readonly multi: boolean;
  readonly dispose: ((value: unknown) => unknown) | undefined;
  /** Its one instance, if it is a value or a singleton that has been made. */
  single: Instance | undefined;
  /** The scopes that are building it right now. */
  readonly builders: Scope[];
}

/** A value that a container keeps, and the kept values that were injected into it. */
export interface Instance {
  readonly recipe: Recipe;
  value: unknown;
  readonly needs: Set<Instance>;
  isFinished: boolean;
}

/** Where an object stands in its graph. The transients that one owner needs all share one. */
export interface Site {
  /** The scope that builds it, and that its fields come from. */
  readonly scope: Scope;
  /** The nearest kept instance that it is, or is a part of. */
  readonly owner: Instance | undefined;
}

export function newScope(parent: Scope | undefined): Scope {
  return {
    parent,
    provided: new Map(),
    resolved: new Map(),
    instances: new Map(),
    disposal: undefined,
  };
}

export function newRecipe(
  token: Recipe["token"],
  holder: Scope,
  lifetime: Recipe["lifetime"],
  make: Recipe["make"],
  { multi = false, dispose }: Partial<Pick<Recipe, "multi" | "dispose">> = {},
): Recipe {
  return { token, holder, lifetime, make, multi, dispose, single: undefined, builders: [] };
}

export function newInstance(recipe: Recipe): Instance {
  return { recipe, value: undefined, needs: new Set(), isFinished: false };
}

/** Records a finished instance in the scope that is to dispose of it. */
export function keep(scope: Scope, instance: Instance, value: unknown): Instance {
  const { recipe } = instance;
  instance.value = value;
  instance.isFinished = true;
  scope.instances.set(recipe, instance);
  if (recipe.lifetime !== "scoped") recipe.single = instance;
  return instance;
}

/** Adds the instance to `found`, after all that it needs. */
export function withNeeds(instance: Instance, found: Set<Instance>): Set<Instance> {
  if (!found.has(instance)) for (const need of instance.needs) withNeeds(need, found);
  return found.add(instance);
}
