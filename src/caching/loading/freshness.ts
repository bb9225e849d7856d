import type { Member } from "../../core/decorator/member.js";

/** Says how long a result may be served, and which results are kept. */
export interface FreshnessOptions<This = unknown, Result = unknown> {
  /** Milliseconds that a result stays fresh, from its arrival. `0` shares only calls in flight. */
  ttl?: number;
  /** For this long after `ttl`, the old result is served while a new one loads. Default `0`. */
  staleWhileRevalidate?: number;
  /** For this long after `ttl`, the old result is served if a load meets an outage. Default `0`. */
  staleIfError?: number;
  /** Whether to keep a result. By default all are kept, `undefined` too. */
  whenResult?: (this: This, result: Result) => boolean;
}

/** The ages up to which a result is of each use. */
export interface Freshness {
  readonly fresh: number;
  readonly whileRevalidating: number;
  readonly ifError: number;
  /** The greatest of the three. */
  readonly lifetime: number;
}

/** The value of a slot that holds no result. */
export const NOTHING = {};

/** A result and the time of its arrival. A result that never expires needs no time. */
export interface Timestamped {
  value: unknown;
  at?: number | undefined;
}

export function freshnessOf(options: FreshnessOptions, member: Member): Freshness {
  const { ttl = Infinity, staleWhileRevalidate = 0, staleIfError = 0 } = options;
  const stale = Math.max(staleWhileRevalidate, staleIfError);
  if (stale > 0 && ttl === Infinity) {
    throw member.misuse(`"staleWhileRevalidate" and "staleIfError" follow a "ttl". Set one.`);
  }
  return {
    fresh: ttl,
    whileRevalidating: ttl + staleWhileRevalidate,
    ifError: ttl + staleIfError,
    lifetime: ttl + stale,
  };
}

/**
 * Ages go by the wall clock, which runs on while a machine sleeps and is shared by processes. It
 * can also be set back, so a result from the future counts as expired.
 */
export function isYounger(stamped: Timestamped, limit: number): boolean {
  if (stamped.value === NOTHING) return false;
  if (limit === Infinity) return true;
  const age = Date.now() - (stamped.at ?? 0);
  return age >= 0 && age < limit;
}
