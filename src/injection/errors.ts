import { errorBase } from "../core/errors.js";
import { className } from "../core/member.js";
import { isFunction, read } from "../core/values.js";
import type { Request } from "./scope.js";

/** A dependency could not be resolved, or a container was used wrongly. It is not retried. */
export class InjectionError extends /* @__PURE__ */ errorBase("InjectionError", "INJECTION") {
  readonly retryable = false;

  constructor(
    /** The names of the tokens on the way to the problem, the one first asked for first. */
    readonly chain: readonly string[],
    problem: string,
  ) {
    super(`${chain.join(" -> ")}: ${problem}`);
  }
}

/** The error for a problem with a token, with the chain of requests that led to it. */
export function failure(token: unknown, problem: string, from?: Request): InjectionError {
  const chain = [nameOf(token)];
  for (let request = from; request; request = request.parent)
    chain.unshift(nameOf(request.recipe.token));
  return new InjectionError(chain, problem);
}

export function nameOf(token: unknown): string {
  return isFunction(token) ? className(token) : String(read(token, "name"));
}
