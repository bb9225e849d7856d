import { mistake } from "../core/errors/mistake.js";
import { describe, isConstructor, isPlainObject } from "../core/util/values.js";
import { injectionError } from "./errors.js";
import { runtime } from "./runtime.js";
import { type Binding, newBinding, type Requester, type Scope } from "./scope.js";
import type { Injectable } from "./types.js";

/** Recognises a token by its shape, so that one from the package's other build counts too. */
export function isToken(value: unknown): value is Injectable<unknown> {
  return isConstructor(value) || (isPlainObject(value) && "~make" in value);
}

export function checkToken(token: unknown): Injectable<unknown> {
  if (isToken(token)) return token;
  throw mistake(
    `A token must be a class or made by token(), got ${describe(token)}. ${adviceFor(token, "Is there a circular import?")}`,
  );
}

/** What to do about something that is no token. Other containers take a string or a symbol. */
export function adviceFor(given: unknown, otherwise: string): string {
  const isName = typeof given === "string" || typeof given === "symbol";
  return isName ? `Make one with token<Type>("name"), and export it.` : otherwise;
}

/** Refuses a disposed scope, or one below it. Lazy accessors still work during the disposal. */
export function checkOpen(scope: Scope, token: unknown, from?: Requester): void {
  for (let each: Scope | undefined = scope; each !== undefined; each = each.parent) {
    if (each.disposal !== undefined && !(from && each.isDisposing)) {
      throw injectionError(token, "the container has been disposed. Use another.");
    }
  }
}

/** Finds a token's bindings. The nearest scope wins, but `multi` bindings add to those above. */
export function bindingsFor(scope: Scope, token: Injectable<unknown>): Binding[] {
  const own = scope.provided.get(token);
  if (!scope.parent) return own ?? scope.implicit?.get(token) ?? implicitBindings(scope, token);
  if (own && !own[0]?.multi) return own;
  const above = bindingsFor(scope.parent, token);
  return own ? [...above.filter(({ multi }) => multi), ...own] : above;
}

/** Closes a token to `provide`, in this scope and up to the one that holds its binding. */
export function markResolved(scope: Scope, token: Injectable<unknown>): void {
  if (scope.resolved.has(token)) return;
  const bindings = bindingsFor(scope, token);
  scope.resolved.set(token, bindings);
  if (scope.parent && bindings[0]?.declaredIn !== scope) markResolved(scope.parent, token);
}

/** Binds an `@injectable` class, or a token with a factory, in a root that has no provider for it. */
function implicitBindings(root: Scope, token: Injectable<unknown>): Binding[] {
  const isClass = "prototype" in token;
  const declared = isClass ? runtime().injectables.get(token) : undefined;
  const make = isClass ? declared?.make : (token["~make"] as Binding["make"] | undefined);
  if (!make) return [];
  const bindings = [newBinding(token, root, declared?.lifetime ?? "singleton", make)];
  (root.implicit ??= new Map()).set(token, bindings);
  return bindings;
}
