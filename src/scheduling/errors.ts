import { errorBase } from "../core/util/errors.js";

/** A `@concurrency` queue had no room for a call. */
export class QueueFullError extends /* @__PURE__ */ errorBase("QueueFullError", "QUEUE_FULL") {
  constructor(
    /** The method, as in `"Reports.render"`. */
    readonly member: string,
  ) {
    super(`${member} was not called: its queue is full.`);
  }
}

/** A `@rateLimit` refused a call. */
export class RateLimitError extends /* @__PURE__ */ errorBase("RateLimitError", "RATE_LIMIT") {
  readonly status = 429;

  constructor(
    /** The method, as in `"Mailer.send"`. */
    readonly member: string,
    /** Milliseconds until a call would be let through. */
    readonly retryAfter: number,
  ) {
    super(`${member} is over its rate limit. Try again in ${retryAfter} ms.`);
  }
}
