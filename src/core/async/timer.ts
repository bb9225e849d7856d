import type { Signal } from "../types.js";
import { abortable } from "./signal.js";

/** Calls back when at least `ms` have passed, and returns a way to cancel that. */
export function startTimer(ms: number, callback: () => void): () => void {
  const due = performance.now() + Math.floor(ms);
  let timer = setTimeout(() => {
    // Timers count whole milliseconds, and so can be a part of one early: too soon for a rate limit.
    const early = due - performance.now();
    if (early > 0 && early < 1) timer = setTimeout(callback, 1);
    else callback();
  }, ms);
  return () => clearTimeout(timer);
}

/** Waits, unless the signal aborts first. */
export function sleep(delay: number, signal: Signal | undefined): Promise<void> {
  let cancel: (() => void) | undefined;
  const elapsed = new Promise<void>((resolve) => (cancel = startTimer(delay, resolve)));
  return abortable(elapsed, signal, cancel);
}
