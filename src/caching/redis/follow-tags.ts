import { checkOptions, functionSubject, isTimerDuration } from "../../core/decorator/options.js";
import { notify } from "../../core/util/notify.js";
import { describe } from "../../core/util/values.js";
import { fleetOf } from "../store/fleet-store.js";
import type { Store } from "../store/store.js";
import { Follower } from "./follower.js";

/** The options of `followTags`. */
export interface FollowTagsOptions {
  /** Milliseconds between polls, and so about how long an invalidation takes to arrive. Default `100`. */
  every?: number | undefined;
  /**
   * While Redis gives no answer, the results that are tagged through the store are dropped this
   * often, in milliseconds. `Infinity` keeps them. Default `1000`.
   */
  maxLag?: number | undefined;
  /** Is called once for each outage. By default that goes to `console.warn`. */
  onError?: ((error: unknown) => void) | undefined;
}

/**
 * Makes this process's `@memoize` results obey the invalidations of all processes that use the same
 * `redisStore`. Its timer keeps no process alive. Returns a way to stop.
 *
 * @example
 * const stop = followTags(redisStore(new Redis()));
 */
export function followTags(store: Store, options: FollowTagsOptions = {}): () => void {
  const subject = functionSubject("followTags");
  const fleet = fleetOf(store);
  if (!fleet) {
    throw subject.misuse(`it takes a store that redisStore made, got ${describe(store)}.`);
  }
  const isPeriod = (value: unknown): boolean => isTimerDuration(value) && value > 0;
  checkOptions(subject, options, {
    every: ["a number of milliseconds above 0 and below 2^31", isPeriod],
    maxLag: [
      "a number of milliseconds above 0 and below 2^31, or Infinity",
      (value) => value === Infinity || isPeriod(value),
    ],
    onError: "function",
  });
  const { every = 100, maxLag = 1000, onError = warn } = options;
  if (fleet.hasClientSideCache) {
    const problem = `the client's "clientSideCache" can answer in Redis's place, and so hide an outage and keep old results. Use a client without it.`;
    notify(() => onError(subject.misuse(problem)));
  }
  const follower = new Follower(fleet, { every, maxLag, onError });
  return () => follower.stop();
}

function warn(error: unknown): void {
  console.warn("followTags:", error);
}
