import { errorBase } from "../core/util/errors.js";

/** A `@timeout` ran out. It counts as an outage, and so is retried. */
export class TimeoutError extends /* @__PURE__ */ errorBase("TimeoutError", "TIMEOUT") {
  constructor(
    /** The method, as in `"Supplier.stock"`. */
    readonly member: string,
    /** The limit that it passed, in milliseconds. */
    readonly timeout: number,
  ) {
    super(`${member} did not finish within ${timeout} ms.`);
  }
}

/** A `@circuitBreaker` refused a call. It is not retried. */
export class CircuitOpenError
  extends /* @__PURE__ */ errorBase("CircuitOpenError", "CIRCUIT_OPEN")
{
  readonly retryable = false;

  constructor(
    /** The method, as in `"Supplier.stock"`. */
    readonly member: string,
  ) {
    super(`${member} was not called: its circuit is open after repeated failures.`);
  }
}
