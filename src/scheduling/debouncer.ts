import { after } from "../core/async/timer.js";
import { Run, type Call } from "./pending-invocation.js";

/** When merged calls run. Debouncing and throttling differ only in this. */
export interface Pace {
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
export class Merger {
  #busyUntil = -Infinity;
  #pending: { readonly run: Run; readonly latestAt: number } | undefined;
  #lastRun: Run | undefined;
  #cancelTimer: (() => void) | undefined;
  readonly #pace: Pace;
  readonly #onIdle: () => void;

  constructor(pace: Pace, onIdle: () => void) {
    this.#pace = pace;
    this.#onIdle = onIdle;
  }

  call(call: Call): Promise<unknown> {
    const { ms, from, leading, trailing, maxWait } = this.#pace;
    const now = performance.now();
    const runsNow = leading && this.isIdle(now);
    if (!trailing && !runsNow && this.#lastRun) return this.#lastRun.wait(call.signal);

    if (from === "call") this.#busyUntil = now + ms;
    const pending = (this.#pending ??= { run: new Run(), latestAt: now + maxWait });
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
      this.#cancelTimer = after(Math.ceil(wait), () => void this.flush());
    }
    return outcome;
  }

  /** Starts the waiting run now, and returns its outcome. */
  flush(): Promise<unknown> | undefined {
    if (!this.#pending) return undefined;
    const { ms, from, trailing } = this.#pace;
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
    return !this.#pending && (!this.#pace.leading || now >= this.#busyUntil);
  }

  #takePending(): Run | undefined {
    const run = this.#pending?.run;
    this.#pending = undefined;
    this.#cancelTimer?.();
    if (this.isIdle(performance.now())) this.#onIdle();
    return run;
  }
}
