import { globalState } from "../util/global-state.js";
import { lengthenStacks } from "./long-stack.js";

// A mistake is an error in how a decorator was set up or called, such as a missing partition. It says
// nothing of the service, and would only happen again: so by default it is not retried, and
// opens no circuit. `isOutage` does not look at this mark: `attempts.ts` and `circuit-breaker.ts` do.

const culprits = /* @__PURE__ */ globalState("mistakes", () => new WeakMap<object, string>());

/** Marks an error as a mistake. Those with one `culprit` are reported once between them. */
export function asMistake<Thrown extends object>(error: Thrown, culprit: string): Thrown {
  culprits().set(error, culprit);
  return error;
}

/** Makes a `TypeError` of ours that a call may meet. */
export function mistake(message: string, culprit = "bedeck"): TypeError {
  const restore = lengthenStacks();
  const error = new TypeError(message);
  restore();
  return asMistake(error, culprit);
}

/** The decorator, the function or the setting to blame, if the error is a mistake. */
export function culpritOf(error: unknown): string | undefined {
  return culprits().get(error as object);
}
