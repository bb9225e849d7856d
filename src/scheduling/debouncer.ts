import { startTimer } from "../core/async/timer.js";
import { ignore } from "../core/util/values.js";
import { type Call, PendingInvocation } from "./pending-invocation.js";

/** When merged calls run. Debouncing and throttling differ only in this. */
export interface Timing {
  /** What the `ms` are counted from: each call when debouncing, each run when throttling. */
  readonly from: "call" | "run";
  /** Whether a call runs at once when `ms` have passed. */
  readonly leading: boolean;
  /** Whether other calls get a later run. If not, they get the outcome of the last run. */
  readonly trailing: boolean;
}

/** Merges calls that come close together into one run. It has a timer only while a call waits. */
export class Debouncer {
  /** The time of the last call or run, as `from` says, and the latest call's `ms`. */
  #busySince = -Infinity;
  #ms = 0;
  #pending: { readonly run: PendingInvocation; readonly since: number } | undefined;
  #lastRun: PendingInvocation | undefined;
  #cancelTimer: (() => void) | undefined;
  /** The runs that have begun and not ended. These promises never reject. */
  readonly running = new Set<Promise<void>>();
  readonly #timing: Timing;
  readonly #onIdle: () => void;

  constructor(timing: Timing, onIdle: () => void) {
    this.#timing = timing;
    this.#onIdle = onIdle;
  }

  /** `maxWait` is the longest that the first of the waiting calls may be put off. */
  call(call: Call, ms: number, maxWait: number): Promise<unknown> {
    const { from, leading, trailing } = this.#timing;
    this.#ms = ms;
    const now = performance.now();
    const runsNow = leading && this.#isQuiet(now);
    if (!trailing && !runsNow && this.#lastRun) return this.#lastRun.wait(call.signal);

    if (from === "call") this.#busySince = now;
    const pending = (this.#pending ??= { run: new PendingInvocation(), since: now });
    const outcome = pending.run.add(call, () => {
      if (this.#pending !== pending) return;
      this.#takePending();
      this.#releaseIfIdle();
    });
    const wait = Math.min(this.#busySince + ms, pending.since + maxWait) - now;
    // An overdue run starts here. Otherwise a stream of calls could restart its timer for ever.
    if (runsNow || (wait <= 0 && ms > 0)) {
      void this.flush();
    } else {
      // Each call restarts the timer, so the run has the async context of the last call.
      this.#cancelTimer?.();
      this.#cancelTimer = startTimer(Math.max(0, Math.ceil(wait)), () => void this.flush());
    }
    return outcome;
  }

  /** Starts the waiting run now, and returns its outcome. */
  flush(): Promise<unknown> | undefined {
    const run = this.#takePending();
    if (!run) return undefined;
    const { from, trailing } = this.#timing;
    if (from === "run") this.#busySince = performance.now();
    if (!trailing) this.#lastRun = run;
    this.#start(run);
    return run.wait(undefined);
  }

  /** Drops the waiting run, and rejects its callers. */
  cancel(reason: unknown): void {
    this.#takePending()?.fail(reason);
    this.#releaseIfIdle();
  }

  /** Whether a new `Debouncer` would do the same as this one. */
  isIdle(now: number): boolean {
    return this.#isQuiet(now) && this.running.size === 0;
  }

  /** Whether a call that came now would be the first of a burst. */
  #isQuiet(now: number): boolean {
    return !this.#pending && (!this.#timing.leading || now >= this.#busySince + this.#ms);
  }

  #takePending(): PendingInvocation | undefined {
    const run = this.#pending?.run;
    this.#pending = undefined;
    this.#cancelTimer?.();
    return run;
  }

  /** Starts a run, and keeps it in `running` from before its first step until it ends. */
  #start(run: PendingInvocation): void {
    let markEnded = ignore;
    const ended = new Promise<void>((resolve) => (markEnded = resolve));
    const onEnd = (): void => {
      markEnded();
      this.running.delete(ended);
      this.#releaseIfIdle();
    };
    this.running.add(ended);
    const result = run.start();
    if (result) result.then(onEnd, onEnd);
    else onEnd();
  }

  #releaseIfIdle(): void {
    if (this.isIdle(performance.now())) this.#onIdle();
  }
}
