/** Lets through at most `max` calls in any span of `window`, by keeping the times of the latest. */
export class SlidingWindow {
  /** A ring buffer, which grows only as far as it is used. `#next` is its oldest entry. */
  #times: number[] = [];
  #next = 0;
  /** The largest finite `max` so far, so that a lower one forgets no call. */
  #capacity = 0;
  #max = 0;
  #window = 0;

  constructor(max = Infinity, window = 0) {
    this.setRate(max, window);
  }

  /** Tells whether this is a change. Under a `max` of `Infinity`, calls are not counted. */
  setRate(max: number, window: number): boolean {
    if (max === this.#max && window === this.#window) return false;
    this.#max = max;
    this.#window = window;
    if (max > this.#capacity && max < Infinity) {
      this.#times = [...this.#times.slice(this.#next), ...this.#times.slice(0, this.#next)];
      this.#next = this.#times.length;
      this.#capacity = max;
    }
    return true;
  }

  /** How long a call would wait, if `ahead` others went first and each as early as it could. */
  waitBehind(ahead: number, now: number): number {
    const previous = this.#timeOfLast(this.#max - (ahead % this.#max));
    const wholeWindows = Math.floor(ahead / this.#max);
    return Math.max(0, this.#window - (now - previous)) + wholeWindows * this.#window;
  }

  /** Counts a call and returns 0, or returns how long it would have to wait and counts nothing. */
  take(now: number): number {
    const wait = this.waitBehind(0, now);
    if (wait > 0 || this.#max === Infinity) return wait;
    this.#times[this.#next] = now;
    this.#next = (this.#next + 1) % this.#capacity;
    return 0;
  }

  isIdle(now: number): boolean {
    return now - this.#timeOfLast(1) >= this.#window;
  }

  /** When the `nth` call from the end was counted. */
  #timeOfLast(nth: number): number {
    return nth > this.#times.length ? -Infinity : (this.#times.at(this.#next - nth) as number);
  }
}
