import { errorBase } from "../core/errors.js";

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
