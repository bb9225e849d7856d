import { startTimer } from "../core/async/timer.js";
import { PendingInvocation, type Call } from "./pending-invocation.js";

/** When merged calls run. Debouncing and throttling differ only in this. */
export interface Timing {
  readonly ms: number;
  /** What the `ms` are counted from: each call when debouncing, each run when throttling. */
  readonly from: "call" | "run";
  /** Whether a call runs at once when `ms` have passed. */
  readonly leading: boolean;
  /** Whether other calls get a later run. If not, the last run serves them. */
  readonly trailing: boolean;
  /** The longest that a call may be put off. */
  readonly maxWait: number;
}

/** Merges calls that come close together into one run. It has a timer only while a call waits. */
export class Debouncer {
  #busyUntil = -Infinity;
  #pending: { readonly run: PendingInvocation; readonly latestAt: number } | undefined;
  #lastRun: PendingInvocation | undefined;
  #cancelTimer: (() => void) | undefined;
  readonly #timing: Timing;
  readonly #onIdle: () => void;

  constructor(timing: Timing, onIdle: () => void) {
    this.#timing = timing;
    this.#onIdle = onIdle;
  }

  call(call: Call): Promise<unknown> {
    const { ms, from, leading, trailing, maxWait } = this.#timing;
    const now = performance.now();
    const runsNow = leading && this.isIdle(now);
    if (!trailing && !runsNow && this.#lastRun) return this.#lastRun.wait(call.signal);

    if (from === "call") this.#busyUntil = now + ms;
    const pending = (this.#pending ??= { run: new PendingInvocation(), latestAt: now + maxWait });
    const outcome = pending.run.add(call, () => {
      if (this.#pending === pending) this.#takePending();
    });
    const wait = Math.min(this.#busyUntil, pending.latestAt) - now;
    // A timer that is overdue would be put off again by each call, for as long as they keep coming.
    if (runsNow || (wait <= 0 && ms > 0)) {
      void this.flush();
    } else {
      // Set anew by each call, so that the run has the async context of the call whose arguments win.
      this.#cancelTimer?.();
      this.#cancelTimer = startTimer(Math.ceil(wait), () => void this.flush());
    }
    return outcome;
  }

  /** Starts the waiting run now, and returns its outcome. */
  flush(): Promise<unknown> | undefined {
    if (!this.#pending) return undefined;
    const { ms, from, trailing } = this.#timing;
    if (from === "run") this.#busyUntil = performance.now() + ms;
    const run = this.#takePending();
    if (!trailing) this.#lastRun = run;
    run?.start();
    return run?.wait(undefined);
  }

  cancel(reason: unknown): void {
    this.#takePending()?.fail(reason);
  }

  isIdle(now: number): boolean {
    return !this.#pending && (!this.#timing.leading || now >= this.#busyUntil);
  }

  #takePending(): PendingInvocation | undefined {
    const run = this.#pending?.run;
    this.#pending = undefined;
    this.#cancelTimer?.();
    if (this.isIdle(performance.now())) this.#onIdle();
    return run;
  }
}
