/** Lets through at most `max` calls in any span of `window`, by keeping the times of the last `max`. */
export class SlidingWindow {
  /** A ring buffer, which grows only as far as it is used. `#next` is its oldest entry. */
  readonly #times: number[] = [];
  #next = 0;
  #latest = -Infinity;
  readonly #max: number;
  readonly #window: number;

  constructor(max: number, window: number) {
    this.#max = max;
    this.#window = window;
  }

  /** How long a call would wait, if `ahead` others went first and each as early as it could. */
  waitBehind(ahead: number, now: number): number {
    const previous = this.#times[(this.#next + ahead) % this.#max] ?? -Infinity;
    const wholeWindows = Math.floor(ahead / this.#max);
    return Math.max(0, this.#window - (now - previous)) + wholeWindows * this.#window;
  }

  /** Counts a call and returns 0, or returns how long it would have to wait and counts nothing. */
  take(now: number): number {
    const wait = this.waitBehind(0, now);
    if (wait > 0) return wait;
    this.#times[this.#next] = now;
    this.#latest = now;
    this.#next = (this.#next + 1) % this.#max;
    return 0;
  }

  isIdle(now: number): boolean {
    return now - this.#latest >= this.#window;
  }
}
