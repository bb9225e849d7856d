import { failure, nameOf } from "./errors.js";
import { checkOpen, checkToken, markResolved, recipesFor } from "./lookup.js";
import { runtime } from "./runtime.js";
import {
  keep,
  newInstance,
  withNeeds,
  type Instance,
  type Recipe,
  type Request,
  type Scope,
} from "./scope.js";
import type { Injectable, InjectOptions } from "./types.js";

/** The value for a token. `from` is the request that needs it, if there is one. */
export function resolve(
  scope: Scope,
  token: Injectable<unknown>,
  options: InjectOptions | undefined,
  from: Request | undefined,
): unknown {
  checkOpen(scope, token, from);
  const known = scope.resolved.get(token);
  const recipes = known ?? recipesFor(scope, checkToken(token));
  const recipe = recipes[0];
  if (recipe === undefined) {
    if (options?.all) return [];
    if (options?.optional) return undefined;
    throw failure(
      token,
      "nothing provides it. Mark the class @injectable, or call provide().",
      from,
    );
  }
  if (recipe.multi && !options?.all) {
    throw failure(token, `it is provided with "multi". Ask for it with { all: true }.`, from);
  }
  const value = options?.all ? valuesOf(scope, recipes, from) : valueOf(scope, recipe, from);
  if (known === undefined) markResolved(scope, token);
  return value;
}

/** Runs a recipe, so that the fields of whatever it constructs come from `scope`. */
export function build(
  scope: Scope,
  recipe: Recipe,
  from: Request | undefined,
  owner: Instance | undefined,
): unknown {
  const shared = runtime();
  const outer = shared.current;
  if (recipe.building > 0) refuseCycle(scope, recipe, outer);
  const request: Request = { scope, recipe, parent: outer ?? from, owner, isBuilding: true };
  shared.current = request;
  recipe.building++;
  try {
    return recipe.make(scope);
  } finally {
    recipe.building--;
    shared.current = outer;
    request.isBuilding = false;
    request.parent = undefined;
  }
}

function valuesOf(scope: Scope, recipes: Recipe[], from: Request | undefined): unknown[] {
  return recipes.map((recipe) => valueOf(scope, recipe, from));
}

function valueOf(scope: Scope, recipe: Recipe, from: Request | undefined): unknown {
  const owner = from?.owner;
  if (recipe.lifetime === "transient") return build(scope, recipe, from, owner);
  const instance = recipe.single ?? instanceOf(scope, recipe, from);
  // Lazy accessors allow cycles, and the order of disposal must have none.
  if (owner !== undefined && (!owner.isFinished || !withNeeds(instance, new Set()).has(owner))) {
    owner.needs.add(instance);
  }
  return instance.value;
}

function instanceOf(scope: Scope, recipe: Recipe, from: Request | undefined): Instance {
  const { token, lifetime, holder } = recipe;
  if (lifetime === "scoped") {
    const captor = from?.scope === scope ? from.owner?.recipe : undefined;
    if (captor?.lifetime === "singleton") {
      const name = nameOf(captor.token);
      throw failure(
        token,
        `it is scoped, and the singleton ${name} would outlive it. Make ${name} scoped.`,
        from,
      );
    }
    if (!scope.parent) throw failure(token, "it is scoped. Get it from createScope().", from);
  } else if (holder.unstarted?.has(recipe)) {
    throw failure(
      token,
      "its async factory has not run. Await start() first, and provide it before what needs it.",
      from,
    );
  }

  // A singleton is built by the scope that holds its provider, and so sees none of those below.
  const keeper = lifetime === "scoped" ? scope : holder;
  const kept = keeper.instances.get(recipe);
  if (kept) return kept;
  const instance = newInstance(recipe);
  return keep(keeper, instance, build(keeper, recipe, from, instance));
}

function refuseCycle(scope: Scope, recipe: Recipe, current: Request | undefined): void {
  for (let request = current; request; request = request.parent) {
    if (request.recipe === recipe && request.scope === scope && request.isBuilding) {
      throw failure(
        recipe.token,
        `it depends on itself. Make one of these a lazy "@inject(() => Class) accessor".`,
        current,
      );
    }
  }
}
