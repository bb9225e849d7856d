import type { CallWindow } from "./failure-rate.js";

/** A closed circuit lets calls through, an open one refuses them, a half-open one tries one. */
export type CircuitState = "closed" | "open" | "half-open";

/** What a call shows of the service. It is `"unknown"` when the caller was at fault. */
export type Health = "healthy" | "failing" | "unknown";

export interface BreakerSettings {
  /** How many failures in a row open the circuit. This and `resetAfter` may change at any time. */
  failures: number;
  /** For a circuit that also opens by its failure rate. */
  readonly createWindow: (() => CallWindow) | undefined;
  resetAfter: number;
  /** `caller` is the instance on whose behalf the breaker was used. */
  onChange(state: CircuitState, previous: CircuitState, caller: object): void;
  /** Called whenever the breaker is as good as new. */
  onIdle(): void;
}

/** A circuit breaker's state machine. It has no timer: it looks at the clock when asked. */
export class Breaker {
  #state: CircuitState = "closed";
  /** Goes up with each change and each probe, so that calls from before can be told apart. */
  #epoch = 0;
  #failures = 0;
  #window: CallWindow | undefined;
  #running = 0;
  /** When the circuit opened or its probe began. It is `undefined` if the next probe need not wait. */
  #restingSince: number | undefined;

  constructor(readonly settings: BreakerSettings) {}

  get state(): CircuitState {
    return this.#state === "open" && !this.#isResting() ? "half-open" : this.#state;
  }

  /** Whether the breaker is as good as new. */
  get isIdle(): boolean {
    const isQuiet = this.#state === "closed" && this.#failures + this.#running === 0;
    return isQuiet && (this.#window?.isEmpty() ?? true);
  }

  /** Asks to make a call. The answer is a ticket for `finish`, or `undefined` for a refusal. */
  admit(caller: object): number | undefined {
    const isProbe = this.#state !== "closed";
    if (isProbe && this.#isResting()) return undefined;
    this.#running++;
    return isProbe ? this.#enter("half-open", caller) : this.#epoch;
  }

  finish(ticket: number, health: Health, caller: object): void {
    this.#running--;
    if (ticket === this.#epoch) this.#record(health, caller);
    this.#releaseIfIdle();
  }

  reset(caller: object): void {
    this.#enter("closed", caller);
    this.#releaseIfIdle();
  }

  #isResting(): boolean {
    const since = this.#restingSince;
    return since !== undefined && performance.now() < since + this.settings.resetAfter;
  }

  #record(health: Health, caller: object): void {
    if (this.#state === "half-open") {
      if (health === "unknown") this.#restingSince = undefined;
      else this.#enter(health === "healthy" ? "closed" : "open", caller);
    } else if (health !== "unknown") {
      const failed = health === "failing";
      this.#failures = failed ? this.#failures + 1 : 0;
      this.#window ??= this.settings.createWindow?.();
      const isOverRate = this.#window?.record(failed);
      if (isOverRate || this.#failures >= this.settings.failures) this.#enter("open", caller);
    }
  }

  #enter(state: CircuitState, caller: object): number {
    const previous = this.#state;
    const epoch = ++this.#epoch;
    this.#state = state;
    this.#failures = 0;
    this.#window = undefined;
    this.#restingSince = performance.now();
    if (state !== previous) this.settings.onChange(state, previous, caller);
    return epoch;
  }

  #releaseIfIdle(): void {
    if (this.isIdle) this.settings.onIdle();
  }
}
