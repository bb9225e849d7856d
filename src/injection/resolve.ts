import { failure, nameOf } from "./errors.js";
import { checkOpen, checkToken, markResolved, recipesFor } from "./lookup.js";
import { runtime } from "./runtime.js";
import {
  keep,
  newInstance,
  withNeeds,
  type Instance,
  type Recipe,
  type Scope,
  type Site,
} from "./scope.js";
import type { Injectable, InjectOptions } from "./types.js";

/** The value for a token. `from` is the site of the object that needs it, if there is one. */
export function resolve(
  scope: Scope,
  token: Injectable<unknown>,
  options: InjectOptions | undefined,
  from: Site | undefined,
): unknown {
  checkOpen(scope, token, from);
  const known = scope.resolved.get(token)?.[0];
  // The fast path: one value, of a token that has been through all the checks here before.
  if (known?.multi === false && options?.all !== true) return valueOf(scope, known, from);
  return resolveAnew(scope, token, options ?? {}, from);
}

/** Runs a recipe, so that the fields of whatever it constructs come from the site's scope. */
export function build(recipe: Recipe, site: Site): unknown {
  const { token, builders } = recipe;
  if (builders.length > 0 && builders.includes(site.scope)) {
    throw failure(
      token,
      `it depends on itself. Make one of these a lazy "@inject(() => Class) accessor".`,
    );
  }
  const shared = runtime();
  const outer = shared.site;
  // Storing a new object in an old one is slow, and a transient mostly has the site of its owner.
  if (site !== outer) shared.site = site;
  shared.chain.push(token);
  builders.push(site.scope);
  try {
    return recipe.make(site.scope);
  } finally {
    builders.pop();
    shared.chain.pop();
    if (site !== outer) shared.site = outer;
  }
}

function resolveAnew(
  scope: Scope,
  token: Injectable<unknown>,
  { all, optional }: InjectOptions,
  from: Site | undefined,
): unknown {
  const known = scope.resolved.get(token);
  const recipes = known ?? recipesFor(scope, checkToken(token));
  const [recipe] = recipes;
  if (!recipe) {
    if (all) return [];
    if (optional) return undefined;
    throw failure(token, "nothing provides it. Mark the class @injectable, or call provide().");
  }
  if (recipe.multi && !all) {
    throw failure(token, `it is provided with "multi". Ask for it with { all: true }.`);
  }
  const values = recipes.map((each) => valueOf(scope, each, from));
  if (!known) markResolved(scope, token);
  return all ? values : values[0];
}

function valueOf(scope: Scope, recipe: Recipe, from: Site | undefined): unknown {
  if (recipe.lifetime !== "transient") return keptValue(scope, recipe, from);
  return build(recipe, from?.scope === scope ? from : { scope, owner: from?.owner });
}

function keptValue(scope: Scope, recipe: Recipe, from: Site | undefined): unknown {
  const owner = from?.owner;
  const instance = recipe.single ?? instanceOf(scope, recipe, from);
  // Lazy accessors allow cycles, and the order of disposal must have none.
  if (owner !== undefined && (!owner.isFinished || !withNeeds(instance, new Set()).has(owner))) {
    owner.needs.add(instance);
  }
  return instance.value;
}

function instanceOf(scope: Scope, recipe: Recipe, from: Site | undefined): Instance {
  const { token, lifetime, holder } = recipe;
  if (lifetime === "scoped") {
    const captor = from?.scope === scope ? from.owner?.recipe : undefined;
    if (captor?.lifetime === "singleton") {
      const name = nameOf(captor.token);
      throw failure(
        token,
        `it is scoped, and the singleton ${name} would outlive it. Make ${name} scoped.`,
      );
    }
    if (!scope.parent) throw failure(token, "it is scoped. Get it from createScope().");
  } else if (holder.unstarted?.has(recipe)) {
    throw failure(
      token,
      "its async factory has not run. Await start() first, and provide it before what needs it.",
    );
  }

  // A singleton is built by the scope that holds its provider, and so sees none of those below.
  const keeper = lifetime === "scoped" ? scope : holder;
  const kept = keeper.instances.get(recipe);
  if (kept) return kept;
  const instance = newInstance(recipe);
  return keep(keeper, instance, build(recipe, { scope: keeper, owner: instance }));
}
