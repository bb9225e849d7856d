import { abortReason, onAbort, signalOf, throwIfAborted } from "../core/async/signal.js";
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
import { describe, ignore } from "../core/util/values.js";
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

const TIMED_OUT = {};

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

        // The body's promise has `resolve` as its one handler, and the `TimeoutError` is made in a
        // `then`. Only so can V8 follow either error to the async callers.
        let resolve: (result: unknown) => void = ignore;
        let reject: (error: unknown) => void = ignore;
        const outcome = new Promise((onResult, onError) => {
          resolve = onResult;
          reject = onError;
        });
        const timer = setTimeout(() => resolve(TIMED_OUT), ms);
        const stopListening = onAbort(signal, () => {
          clearTimeout(timer);
          reject(abortReason(signal as Signal));
          controller?.abort(signal?.reason);
        });
        limit.ms = ms;
        method.apply(this, passed).then(resolve, reject);

        return outcome.then(
          (result) => {
            clearTimeout(timer);
            if (result === TIMED_OUT || !keepSignal) stopListening();
            if (result !== TIMED_OUT) return result;
            const error = new TimeoutError(member.label(this), ms);
            emitError(member, this, "timeout", error);
            controller?.abort(error);
            throw error;
          },
          (error: unknown) => {
            clearTimeout(timer);
            stopListening();
            throw error;
          },
        );
      };
    }),
) as TimeoutSignatures;
