import { addStatusCode, errorBase } from "../core/util/errors.js";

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
    addStatusCode(this);
  }
}
