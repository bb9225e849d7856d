import { requiredArguments } from "../core/decorator/factories.js";
import { checkOptions } from "../core/decorator/options.js";
import { aSetting } from "../core/decorator/setting.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import { type StateOptions, stateOptions } from "../core/state/partitions.js";
import type { ArgumentsOf, NeedsArguments, WithSettings } from "../core/types.js";
import { mergeCalls, type MergingDecorator } from "./merge-calls.js";

/** The options of `@debounce`. */
export interface DebounceOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
> extends StateOptions<This, Args> {
  /** Whether the first call of a burst runs at once, as well as the last. Default `false`. */
  leading?: boolean;
  /** The longest that a call may be put off, however many follow it. By default there is no limit. */
  maxWait?: number;
}

/** The ways to write `@debounce`. */
export interface DebounceSignatures extends NeedsArguments<"@debounce(300)"> {
  <This, Args extends unknown[], Target>(
    ms: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: WithSettings<
      DebounceOptions<This, ArgumentsOf<Target, Args>>,
      "maxWait",
      This,
      ArgumentsOf<Target, Args>
    >,
  ): MergingDecorator<This, Args, Target>;
}

/**
 * Runs a method once its calls have stopped for `ms`, with the last arguments. All those calls
 * get the outcome of that run.
 *
 * @example
 * `@debounce(300, { maxWait: 5000 }) async save(text: string) {}`
 */
export const debounce = /* @__PURE__ */ requiredArguments(
  "debounce",
  (ms: unknown, options: DebounceOptions = {}) =>
    wrapMethod(
      "debounce",
      (method, member) => {
        checkOptions(member, options, { ...stateOptions, leading: "boolean", maxWait: aSetting });
        const { leading = false } = options;
        return mergeCalls(method, member, ms, options, { from: "call", leading, trailing: true });
      },
      { shortCircuits: true },
    ),
) as DebounceSignatures;
