import { checkOptions, type Expectation, type Subject } from "../core/decorator/options.js";
import { describe, isConstructor, isFunction } from "../core/util/values.js";
import { adviceFor, isToken } from "./lookup.js";
import { resolve } from "./resolve.js";
import { defaultScope } from "./runtime.js";
import type { Requester } from "./scope.js";
import type { Injectable, InjectOptions } from "./types.js";

export const injectOptions: Record<string, Expectation> = { optional: "boolean", all: "boolean" };

/** Resolves one field or parameter, for whoever is building its object. An optional one may keep `initial`. */
export type Resolver = (requester: Requester | undefined, initial?: unknown) => unknown;

/**
 * Checks a token, or a function that gives one later, and its options.
 *
 * @param usage How to write that function, for the message.
 */
export function resolverFor(
  given: unknown,
  options: InjectOptions,
  subject: Subject,
  usage: string,
): Resolver {
  checkOptions(subject, options, injectOptions);
  const checked = (token: unknown): Injectable<unknown> => {
    if (isToken(token)) return token;
    const advice = adviceFor(token, `After a circular import, write ${usage}.`);
    throw subject.misuse(`it needs a class or a token, got ${describe(token)}. ${advice}`);
  };
  const thunk = isFunction(given) && !isConstructor(given) ? given : undefined;
  let token = thunk ? undefined : checked(given);

  return (requester, initial) => {
    token ??= checked(thunk?.());
    const value = resolve(requester?.scope ?? defaultScope(), token, options, requester);
    return value === undefined ? initial : value;
  };
}
