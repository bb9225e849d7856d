/** Lets through at most `max` calls in any span of `window`, by keeping the times of the last `max`. */
export class SlidingWindow {
  /** A ring, which grows only as far as it is used. */
  readonly #times: number[] = [];
  #next = 0;
  #latest = -Infinity;
  readonly #max: number;
  readonly #window: number;

  constructor(max: number, window: number) {
    this.#max = max;
    this.#window = window;
  }

  /** Counts a call and returns 0, or returns how long it would have to wait and counts nothing. */
  take(now: number): number {
    const wait = (this.#times[this.#next] ?? -Infinity) + this.#window - now;
    if (wait > 0) return wait;
    this.#times[this.#next] = this.#latest = now;
    this.#next = (this.#next + 1) % this.#max;
    return 0;
  }

  isIdle(now: number): boolean {
    return now >= this.#latest + this.#window;
  }
}
