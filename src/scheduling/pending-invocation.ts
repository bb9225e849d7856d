import { abortable } from "../core/async/signal.js";
import { linkDerived } from "../core/stack/derived-promise.js";
import type { Signal } from "../core/types.js";
import { LinkedList, type Links } from "../core/util/linked-list.js";
import { ignore, isThenable } from "../core/util/values.js";
import { markIgnorable, mayBecomeIgnorable } from "./ignorable.js";

/** One call to a debounced or throttled method. */
export interface Call extends Links<Call> {
  readonly signal: Signal | undefined;
  /** Runs the method with this call's arguments. */
  run(): unknown;
  /** Reports an error that the method threw synchronously. Callers of a `void` method cannot see it. */
  report(error: unknown): void;
}

/** One run of the method, and the calls that share its outcome. */
export class PendingInvocation {
  /** The calls whose arguments may yet be used: the last without a signal, and all after it. */
  #candidates = new LinkedList<Call>();
  #resolve: (value: unknown) => void = ignore;
  #reject: (error: unknown) => void = ignore;
  readonly #promise = mayBecomeIgnorable(
    new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    }),
  );

  /** Adds a call whose arguments replace the earlier ones. `onEmpty` is called if all abort. */
  add(call: Call, onEmpty: () => void): Promise<unknown> {
    if (!call.signal) this.#candidates = new LinkedList();
    const candidates = this.#candidates;
    candidates.push(call);
    return this.wait(call.signal, () => {
      candidates.remove(call);
      if (!this.#candidates.newest) onEmpty();
    });
  }

  /** The outcome for one caller. Callers without a signal all get the same promise. */
  wait(signal: Signal | undefined, onAborted: () => void = ignore): Promise<unknown> {
    if (!signal) return this.#promise;
    const own: Promise<unknown> = linkDerived(
      this.#promise,
      abortable(this.#promise, signal, () => {
        onAborted();
        void markIgnorable(own);
      }),
    );
    return own;
  }

  /** Runs the method with the last arguments. Returns its promise, if it gave one. */
  start(): Promise<unknown> | undefined {
    const call = this.#candidates.newest;
    this.#candidates = new LinkedList();
    try {
      const result = call?.run();
      // Converted once, since each `then` on a query builder would run its query.
      const promise = isThenable(result) ? Promise.resolve(result) : undefined;
      this.#resolve(promise ?? result);
      void linkDerived(result, this.#promise);
      return promise;
    } catch (error) {
      call?.report(error);
      this.fail(error);
      return undefined;
    }
  }

  /** Rejects the callers, with no unhandled rejection: those of a `void` method have no handler. */
  fail(error: unknown): void {
    void markIgnorable(this.#promise);
    this.#reject(error);
  }
}
