import { syncAnswer } from "../../core/async/sync-answer.js";
import { emit, emitError } from "../../core/decorator/emit.js";
import type { Member } from "../../core/decorator/member.js";
import { handlesOn, MERGING } from "../../core/stack/handles.js";
import { notesOf } from "../../core/stack/notes.js";
import { answerIn } from "../../core/stack/substitute.js";
import type { Method } from "../../core/types.js";
import { notify } from "../../core/util/notify.js";
import { describe, ignore, isThenable } from "../../core/util/values.js";
import { type WarnOnce, warnOnce } from "../../core/util/warn-once.js";
import type { Key } from "../keys/key-tokens.js";
import { keyValues } from "../keys/key-values.js";
import { MAX_CHARACTERS, MAX_VALUES, TOO_LARGE } from "../keys/limits.js";
import { type Report, type TagHandle, usableTags } from "../keys/tag.js";
import type { CacheOptions, LookupOutcome } from "./options.js";

/** All that the calls of one cached member have in common: its method, and its options at work. */
export interface Policy extends Required<
  Pick<CacheOptions, "ttl" | "staleWhileRevalidate" | "staleIfError" | "byValue">
> {
  readonly member: Member;
  /** The method, made to reject with a `Substitute` where a `@fallback` below would answer. */
  readonly load: Method;
  readonly hasFallback: boolean;
  /** If not, it only shares the calls in flight. */
  readonly keepsResults: boolean;
  /** How long a result is of use after its `ttl`. */
  readonly grace: number;
  /** Each `@timeout` above the cache, with its limit for the call that came down last. */
  readonly timeouts: { readonly ms: number }[];
  readonly onError: CacheOptions["onError"];
  readonly waitUntil: CacheOptions["waitUntil"];
  /** A call's key, or `undefined` if it can have none. */
  readonly keyOf: (self: object, args: unknown[]) => Key | undefined;
  /**
   * Whether a new call may begin a load beside one that seems to hang. A result that never expires may
   * be a connection, and one with `ttl: 0` may be a token's refresh. Neither may load twice at once.
   */
  readonly replacesHungLoads: boolean;
  /** The time by which a load is found to hang. A cache that replaces none is spared the clock. */
  now(): number;
  bypasses(self: object, args: unknown[]): boolean;
  runUncached(self: object, args: unknown[]): unknown;
  /** How long a result is fresh, or `undefined` if it is not to be kept. */
  ttlOf(result: unknown, self: object, args: unknown[]): number | undefined;
  tagsOf(self: object, args: unknown[]): TagHandle[] | undefined;
  observe(outcome: LookupOutcome, self: object): void;
  /** Emits an error, and gives it to `instead`, to `onError` or to the console. */
  report(error: unknown, self: object, instead?: Report): void;
  /** `report`, for a mistake that each call would repeat. */
  readonly reportOnce: WarnOnce;
  /** Reports a key that is too large. It ignores a getter that throws, which will fail in the method. */
  keyFailed(error: unknown, self: object): void;
}

/** The time that a call has. Ask as it arrives, because the next call may have another limit. */
export function deadlineOf({ timeouts }: Policy): number {
  let deadline = Infinity;
  for (const { ms } of timeouts) deadline = Math.min(deadline, ms);
  return deadline;
}

/** Reads the options once, so that a later change to their object changes nothing. */
export function createPolicy(
  member: Member,
  method: Method,
  keyOf: Policy["keyOf"],
  options: CacheOptions,
): Policy {
  const { ttl = Infinity, staleWhileRevalidate = 0, staleIfError = 0, byValue = [] } = options;
  const { bypass, whenResult, tags, onLookup, onError, waitUntil } = options;
  const grace = Math.max(staleWhileRevalidate, staleIfError);
  if (grace > 0 && ttl === Infinity) {
    throw member.misuse(`"staleWhileRevalidate" and "staleIfError" follow a "ttl". Set one.`);
  }
  const notes = notesOf(member.context);
  const reportOnce = warnOnce(member, report);
  const keepsResults = ttl !== 0 || grace > 0;
  const replacesHungLoads = ttl !== 0 && ttl !== Infinity;
  const revealed = notes.revealFallback?.(method);
  const isMerged = keepsResults && handlesOn(method, MERGING).some((each) => !each.isPartitioned);
  const load = isMerged ? reportingMerges(revealed ?? method, reportOnce) : (revealed ?? method);

  function report(error: unknown, self: unknown, instead?: Report): void {
    emitError(member, self, "error", error);
    notify(() => {
      if (instead) return instead(error);
      if (onError) return onError.call(self, error);
      console.warn("%s", `@${member.decorator} on ${member.label(self)}:`, error);
    });
  }

  const policy: Policy = {
    member,
    load,
    hasFallback: revealed !== undefined,
    keepsResults,
    ttl,
    staleWhileRevalidate,
    staleIfError,
    byValue: [...byValue],
    grace,
    timeouts: [],
    onError,
    waitUntil,
    keyOf,
    report,
    reportOnce,
    replacesHungLoads,
    now: () => (replacesHungLoads ? performance.now() : 0),
    bypasses(self, args) {
      const answer: unknown = bypass?.apply(self, args);
      if (!isThenable(answer)) return Boolean(answer);
      Promise.resolve(answer).catch(ignore);
      throw member.misuse(`"bypass" must return true or false, got a promise.`, self);
    },
    // It calls `load` and not `method`. A `@fallback` could not tell whose answer it gave otherwise, and
    // no load under way at that time would be kept.
    runUncached(self, args) {
      const outcome = load.apply(self, args);
      return revealed && outcome instanceof Promise ? outcome.catch(answerIn) : outcome;
    },
    ttlOf(result, self, args) {
      if (!keepsResults) return undefined;
      if (
        whenResult &&
        !syncAnswer(whenResult.call(self, result), true, "whenResult", member, self)
      ) {
        return undefined;
      }
      const ms: unknown = typeof ttl === "number" ? ttl : ttl.call(self, result, ...args);
      if (typeof ms === "number" && !Number.isNaN(ms)) {
        return ms >= 0 && ms + grace > 0 ? ms : undefined;
      }
      reportOnce("ttl", `"ttl" must return milliseconds, got ${describe(ms)}.`, self);
      return undefined;
    },
    tagsOf: (self, args) => tags && usableTags(tags.apply(self, args), member, self),
    observe(outcome, self) {
      emit(member, self, outcome);
      if (onLookup) notify(() => onLookup.call(self, { member: member.label(self), outcome }));
    },
    keyFailed(error, self) {
      if (error !== TOO_LARGE) return;
      const problem = `a call with over ${MAX_VALUES} values runs uncached, as may one with over ${MAX_CHARACTERS} characters. Use "key".`;
      reportOnce("size", problem, self);
    },
  };
  (notes.timeouts ??= []).push(policy.timeouts);
  return policy;
}

/** For a method under a `@debounce` or `@throttle` that merges calls whatever their arguments. */
function reportingMerges(method: Method, reportOnce: WarnOnce): Method {
  const problem = `the @debounce or @throttle below merges calls with different arguments, so one's result is kept for another. Give it a "partition", or use @rateLimit.`;
  return function (...args) {
    if (keyValues(undefined, this, args).length > 0) reportOnce("merging", problem, this);
    return method.apply(this, args);
  };
}
