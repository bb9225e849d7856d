import { requiredArguments } from "../core/decorator/factories.js";
import { checkOptions } from "../core/decorator/options.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import { type StateOptions, stateOptions } from "../core/state/partitions.js";
import type { ArgumentsOf, Lenient, NeedsArguments } from "../core/types.js";
import { mergeCalls, type MergingDecorator } from "./merge-calls.js";

/** The options of `@throttle`. */
export interface ThrottleOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends StateOptions<This, Args> {
  /**
   * Whether calls that come too soon get one more run when `ms` have passed. If not, they get the
   * outcome of the run before them. Default `true`.
   */
  trailing?: boolean;
}

/** The ways to write `@throttle`. */
export interface ThrottleSignatures extends NeedsArguments<"@throttle(100)"> {
  <This, Args extends unknown[], Target>(
    ms: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: Lenient<ThrottleOptions<This, ArgumentsOf<Target, Args>>>,
  ): MergingDecorator<This, Args, Target>;
}

/**
 * Runs a method at most once in `ms`: the first call at once, and the last of those that follow when
 * the time is up.
 *
 * @example
 * `@throttle(100) showProgress(percent: number): void {}`
 */
export const throttle = /* @__PURE__ */ requiredArguments(
  "throttle",
  (ms: unknown, options: ThrottleOptions = {}) =>
    wrapMethod(
      "throttle",
      (method, member) => {
        checkOptions(member, options, { ...stateOptions, trailing: "boolean" });
        const { trailing = true } = options;
        return mergeCalls(method, member, ms, options, { from: "run", leading: true, trailing });
      },
      { shortCircuits: true },
    ),
) as ThrottleSignatures;
