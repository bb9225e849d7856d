import { className } from "../core/decorator/member.js";
import { errorBase } from "../core/util/errors.js";
import { isFunction, read } from "../core/util/values.js";
import { runtime } from "./runtime.js";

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

/** The error for a problem with a token, with the chain that led to it. */
export function injectionError(token: unknown, problem: string): InjectionError {
  return new InjectionError([...runtime().chain, token].map(nameOf), problem);
}

export function nameOf(token: unknown): string {
  return isFunction(token) ? className(token) : String(read(token, "name"));
}
