import { hasCode } from "../core/util/errors.js";
import { aDuration, checkOptions, functionSubject } from "../core/util/options.js";
import { isFunction, isObject, read } from "../core/util/values.js";
import { aDelay, exponentialDelay, type Backoff, type FailedAttempt } from "./backoff.js";

/** The options of `retryAfter`. */
export interface RetryAfterOptions {
  /** The wait when the failure names none. Default `exponential()`. */
  otherwise?: number | Backoff;
  /** Gives up when asked to wait longer than this. Default `30_000`. */
  maxDelay?: number;
}

/**
 * Waits as long as the failure asks: by a `Retry-After` header on a returned `Response`, on the
 * error's `headers` or on its `response.headers`, or by the `retryAfter` of a `RateLimitError`.
 *
 * @example
 * class Api {@retry({ delay: retryAfter(), whenResult: (response) => response.status === 429 })
 *   get(url: string): Promise<Response> {
 *     return fetch(url);
 *   }
 * }
 */
export function retryAfter(options: RetryAfterOptions = {}): Backoff {
  checkOptions(functionSubject("retryAfter"), options, { otherwise: aDelay, maxDelay: aDuration });
  const { otherwise = exponentialDelay, maxDelay = 30_000 } = options;
  return (failed) => {
    const requested = requestedDelay(failed);
    if (requested === undefined) {
      return typeof otherwise === "number" ? otherwise : otherwise(failed);
    }
    return requested > maxDelay ? Infinity : requested;
  };
}

function requestedDelay({ error, result }: FailedAttempt): number | undefined {
  if (hasCode(error, "RATE_LIMIT")) return Number(read(error, "retryAfter"));
  return [result, error, read(error, "response")]
    .map((holder) => parseHeader(headerOf(read(holder, "headers"))))
    .find((delay) => delay !== undefined);
}

function headerOf(headers: unknown): unknown {
  if (!isObject(headers)) return undefined;
  if (isFunction(headers.get)) return headers.get("retry-after");
  return Object.entries(headers).find(([name]) => name.toLowerCase() === "retry-after")?.[1];
}

function parseHeader(header: unknown): number | undefined {
  const text = String(header).trim();
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  // `Date.parse` takes almost anything, "-1" included. An HTTP date starts with its weekday.
  if (!/^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)/.test(text)) return undefined;
  // The oldest of the three date forms names no zone, and would be read as local time.
  const date = Date.parse(/\d\d:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}
