import { describe, isConstructor, isPlainObject } from "../core/util/values.js";
import { failure } from "./errors.js";
import { runtime } from "./runtime.js";
import { newRecipe, type Recipe, type Scope, type Site } from "./scope.js";
import type { Injectable } from "./types.js";

/** By shape, so that a token from the package's other build is one too. */
export function isToken(value: unknown): value is Injectable<unknown> {
  return isConstructor(value) || (isPlainObject(value) && "~make" in value);
}

export function checkToken(token: unknown): Injectable<unknown> {
  if (isToken(token)) return token;
  throw new TypeError(
    `A token must be a class or made by token(), got ${describe(token)}. Is there a circular import?`,
  );
}

export function checkOpen(scope: Scope, token: unknown, from?: Site): void {
  for (let each: Scope | undefined = scope; each !== undefined; each = each.parent) {
    if (each.disposal !== undefined && !(from && each.isDisposing)) {
      throw failure(token, "the container has been disposed. Use another.");
    }
  }
}

/** The nearest provider wins, but `multi` providers add to those of the containers above. */
export function recipesFor(scope: Scope, token: Injectable<unknown>): Recipe[] {
  const own = scope.provided.get(token);
  if (!scope.parent) return own ?? scope.own?.get(token) ?? ownRecipes(scope, token);
  if (own && !own[0]?.multi) return own;
  const above = recipesFor(scope.parent, token);
  return own ? [...above.filter(({ multi }) => multi), ...own] : above;
}

/** Keeps `provide` from changing what has been handed out, here and in the containers that gave it. */
export function markResolved(scope: Scope, token: Injectable<unknown>): void {
  const recipes = recipesFor(scope, token);
  scope.resolved.set(token, recipes);
  if (scope.parent && recipes[0]?.holder !== scope) markResolved(scope.parent, token);
}

export function constructs(Class: unknown): Recipe["make"] {
  return () => new (Class as new () => unknown)();
}

/** An `@injectable` class, or a token with a factory, provides itself to each root that asks. */
function ownRecipes(root: Scope, token: Injectable<unknown>): Recipe[] {
  const isClass = "prototype" in token;
  const lifetime = isClass ? runtime().lifetimes.get(token) : "singleton";
  const make = isClass ? constructs(token) : (token["~make"] as Recipe["make"] | undefined);
  if (!lifetime || !make) return [];
  const recipes = [newRecipe(token, root, lifetime, make)];
  (root.own ??= new Map()).set(token, recipes);
  return recipes;
}
