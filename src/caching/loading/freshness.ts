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

/** The value of a slot that holds no result. */
export const NOTHING = {};

/** A result, the time of its arrival, and how long it is fresh. Without `at` it never expires. */
export interface Timestamped {
  value: unknown;
  at?: number | undefined;
  ttl?: number | undefined;
}

/**
 * Whether there is a result that is fresh, or has been stale for less than `grace`. Ages go by the
 * wall clock, which runs on while a machine sleeps and is shared by processes. It can also be set
 * back, so a result from the future counts as expired.
 */
export function isUsable(stamped: Timestamped, grace: number): boolean {
  if (stamped.value === NOTHING) return false;
  if (stamped.at === undefined) return true;
  const age = Date.now() - stamped.at;
  return age >= 0 && age < (stamped.ttl ?? 0) + grace;
}

export function isFresh(stamped: Timestamped): boolean {
  return isUsable(stamped, 0);
}
