import { abortable, onAbort, signalOf, throwIfAborted } from "../core/async/signal.js";
import { emitError } from "../core/decorator/emit.js";
import { requiredArguments } from "../core/decorator/factories.js";
import { checkOptions } from "../core/decorator/options.js";
import { setting } from "../core/decorator/setting.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import { notesOf } from "../core/stack/notes.js";
import type {
  ArgumentsOf,
  AsyncMethodDecorator,
  Exactly,
  Lenient,
  NeedsArguments,
  Signal,
} from "../core/types.js";
import { describe } from "../core/util/values.js";
import { TimeoutError } from "./timeout-error.js";

/** The options of `@timeout`. */
export interface TimeoutOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Passed extends unknown[] = Args,
> {
  /**
   * Returns the arguments for the body, with `signal` put among them. It aborts when time runs out
   * or the call's own signal aborts. Without this, a timed-out body runs on.
   */
  passSignal?: (this: This, signal: Signal, ...args: Args) => readonly [...Exactly<Passed>];
  /**
   * Whether the passed signal still follows the call's own after the call has returned, so that a
   * streamed result can be aborted. Each call leaves a listener: not for long-lived signals.
   */
  keepSignal?: boolean;
}

/** The ways to write `@timeout`. */
export interface TimeoutSignatures extends NeedsArguments<"@timeout(1000)"> {
  <This, Args extends unknown[], Target>(
    ms: number | ((this: This, ...args: ArgumentsOf<Target, Args>) => number),
    options?: Lenient<
      TimeoutOptions<This, ArgumentsOf<Target, Args>, ArgumentsOf<Target, unknown[]>>
    >,
  ): AsyncMethodDecorator<This, Args, unknown, Target>;
}

/**
 * Rejects with a `TimeoutError` when an async method takes longer than `ms`.
 *
 * @example
 * `@timeout(2000) get(url: string) { return fetch(url); }`
 */
export const timeout = /* @__PURE__ */ requiredArguments(
  "timeout",
  (given: unknown, options: TimeoutOptions = {}) =>
    wrapAsyncMethod("timeout", (method, member) => {
      const msOf = setting(member, "ms", given, "duration");
      checkOptions(member, options, { passSignal: "function", keepSignal: "boolean" });
      const { passSignal, keepSignal } = options;
      if (keepSignal && !passSignal) throw member.misuse(`"keepSignal" needs "passSignal".`);
      // The caches below read this as each call comes down to them.
      const limit = { ms: Infinity };
      for (const ofCache of notesOf(member.context).timeouts ?? []) ofCache.push(limit);

      function argumentsWith(signal: Signal, self: object, args: unknown[]): unknown[] {
        const passed: unknown = passSignal?.call(self, signal, ...args);
        if (Array.isArray(passed)) return passed;
        throw member.misuse(`"passSignal" must return an array, got ${describe(passed)}.`, self);
      }

      return function (...args) {
        const signal = signalOf(args);
        throwIfAborted(signal);
        const ms = msOf(this, args);
        // A controller costs more than all the rest, so there is one only when it is asked for.
        const controller = passSignal && new AbortController();
        const passed = controller ? argumentsWith(controller.signal, this, args) : args;

        const abortBody = (): void => controller?.abort(signal?.reason);

        let timer: ReturnType<typeof setTimeout>;
        const outcome = new Promise((resolve, reject) => {
          timer = setTimeout(() => {
            const error = new TimeoutError(member.label(this), ms);
            emitError(member, this, "timeout", error);
            reject(error);
            controller?.abort(error);
          }, ms);
          limit.ms = ms;
          method.apply(this, passed).then(
            (result) => {
              clearTimeout(timer);
              resolve(result);
              if (keepSignal) onAbort(signal, abortBody);
            },
            (error: unknown) => {
              clearTimeout(timer);
              reject(error);
            },
          );
        });
        return abortable(outcome, signal, () => {
          clearTimeout(timer);
          abortBody();
        });
      };
    }),
) as TimeoutSignatures;
