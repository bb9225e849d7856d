import { aDuration, checkOptions, functionSubject } from "../core/decorator/options.js";
import { hasCode } from "../core/errors/base.js";
import { statusOf } from "../core/errors/status.js";
import type { Lenient } from "../core/types.js";
import { defineHidden, isFunction, isObject, read } from "../core/util/values.js";
import {
  aDelay,
  ASKS_FOR_RETRY,
  type Backoff,
  exponentialDelay,
  type FailedAttempt,
} from "./backoff.js";
import { causeChain } from "./cause-chain.js";

const NUMBER = /^\d+(\.\d+)?$/;

/** The options of `retryAfter`. */
export interface RetryAfterOptions {
  /** The wait when the failure names none. Default `exponential()`. */
  otherwise?: number | Backoff;
  /** Gives up when asked to wait longer than this. Default `30_000`. */
  maxDelay?: number;
}

/**
 * Waits as long as the failure asks: by a `Retry-After` or `retry-after-ms` header on a returned
 * `Response` or on an error, or by the `retryAfter` of a `RateLimitError`. A 4xx that asks is retried.
 *
 * @example
 * `@retry({ delay: retryAfter(), whenResult: (r) => r.status === 429 }) get() { return fetch("/"); }`
 */
export function retryAfter(options: Lenient<RetryAfterOptions> = {}): Backoff {
  checkOptions(functionSubject("retryAfter"), options, { otherwise: aDelay, maxDelay: aDuration });
  const { otherwise = exponentialDelay, maxDelay = 30_000 } = options;
  const backoff: Backoff = (failed) => {
    const requested = requestedDelay(failed);
    if (requested === undefined) {
      return typeof otherwise === "number" ? otherwise : otherwise(failed);
    }
    return requested > maxDelay ? Infinity : requested;
  };
  return defineHidden(backoff, ASKS_FOR_RETRY, asksForRetry);
}

function asksForRetry(error: unknown): boolean {
  return (statusOf(error) ?? 0) >= 400 && delayAskedBy(error) !== undefined;
}

function requestedDelay({ error, result }: FailedAttempt): number | undefined {
  return [result, ...causeChain(error)].map(delayAskedBy).find((delay) => delay !== undefined);
}

function delayAskedBy(failure: unknown): number | undefined {
  if (hasCode(failure, "RATE_LIMIT")) return Number(read(failure, "retryAfter"));
  return [failure, read(failure, "response"), read(failure, "$response")]
    .map((holder) => delayInHeaders(read(holder, "headers")))
    .find((delay) => delay !== undefined);
}

function delayInHeaders(headers: unknown): number | undefined {
  if (!isObject(headers)) return undefined;
  const textOf = (name: string): string =>
    String(
      isFunction(read(headers, "get"))
        ? (headers as unknown as Headers).get(name)
        : read(headers, Object.keys(headers).find((key) => key.toLowerCase() === name) ?? name),
    ).trim();
  const milliseconds = textOf("retry-after-ms");
  return NUMBER.test(milliseconds) ? Number(milliseconds) : parseRetryAfter(textOf("retry-after"));
}

function parseRetryAfter(text: string): number | undefined {
  if (NUMBER.test(text)) return Number(text) * 1000;
  // `Date.parse` takes almost anything, "-1" included. An HTTP date starts with its weekday.
  if (!/^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)/.test(text)) return undefined;
  // The oldest of the three date forms names no zone, and would be read as local time.
  const date = Date.parse(/\d\d:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}
