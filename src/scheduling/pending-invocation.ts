import { linkDerived } from "../core/async/derived-promise.js";
import { abortable } from "../core/async/signal.js";
import type { Signal } from "../core/types.js";
import { ignore } from "../core/util/values.js";
import { markIgnorable, mayBecomeIgnorable } from "./ignorable.js";
import { LinkedList, type Links } from "./linked-list.js";

/** One call to a debounced or throttled method. */
export interface Call extends Links<Call> {
  readonly signal: Signal | undefined;
  /** Runs the method with this call's arguments. */
  run(): unknown;
  /** Hears of an error that the method threw synchronously, where its callers may not be looking. */
  report(error: unknown): void;
}

/** One run of the method, to come or done, and the calls that it serves. */
export class PendingInvocation {
  /** The calls whose arguments could still be the last ones: any may be aborted but the oldest. */
  #candidates = new LinkedList<Call>();
  #resolve: (value: unknown) => void = ignore;
  #reject: (error: unknown) => void = ignore;
  readonly #promise = mayBecomeIgnorable(
    new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    }),
  );

  /** Adds a call whose arguments replace the earlier ones. `onEmpty` hears if all calls abort. */
  add(call: Call, onEmpty: () => void = ignore): Promise<unknown> {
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

  start(): void {
    const call = this.#candidates.newest;
    this.#candidates = new LinkedList();
    try {
      const result = call?.run();
      this.#resolve(result);
      void linkDerived(result, this.#promise);
    } catch (error) {
      call?.report(error);
      this.fail(error);
    }
  }

  /** Rejects those who wait. Callers of a `void` method do not, so it is no unhandled rejection. */
  fail(error: unknown): void {
    void markIgnorable(this.#promise);
    this.#reject(error);
  }
}
