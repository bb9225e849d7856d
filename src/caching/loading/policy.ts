import { syncAnswer } from "../../core/async/sync-answer.js";
import type { Member } from "../../core/decorator/member.js";
import { notesOf } from "../../core/decorator/notes.js";
import type { Method } from "../../core/types.js";
import { notify } from "../../core/util/notify.js";
import { describe } from "../../core/util/values.js";
import { MAX_VALUES, TOO_LARGE } from "../keys/contents.js";
import { type TagHandle, tagHandles } from "../keys/tag.js";
import type { CacheOptions, LookupOutcome } from "./options.js";

/** All that the calls of one cached member have in common: its method, and its options at work. */
export interface Policy extends Required<
  Pick<CacheOptions, "ttl" | "staleWhileRevalidate" | "staleIfError" | "byValue">
> {
  readonly member: Member;
  readonly method: Method;
  /** The method with its cache, to make a whole call anew. */
  readonly cached: Method;
  /** The method, made to reject with a `Substitute` where a `@fallback` below would answer. */
  readonly load: Method;
  /** How long a result is of use after its `ttl`. */
  readonly grace: number;
  /** Whether results are kept, but not for good. */
  readonly expires: boolean;
  /** The limit of a `@timeout` above the cache, which sets it. */
  deadline: number;
  readonly onError: CacheOptions["onError"];
  readonly waitUntil: CacheOptions["waitUntil"];
  /** How long a result is fresh, or `undefined` if it is not to be kept. */
  ttlOf(result: unknown, self: object, args: unknown[]): number | undefined;
  tagsOf(self: object, args: unknown[]): TagHandle[] | undefined;
  observe(outcome: LookupOutcome, self: object): void;
  report(error: unknown, self: object): void;
  /** Hears why a key could not be made. A getter that throws is for the method to run into. */
  keyFailed(error: unknown, self: object): void;
}

/** Reads the options once, so that a later change to their object changes nothing. */
export function createPolicy(
  decorator: string,
  member: Member,
  method: Method,
  cached: Method,
  options: CacheOptions,
): Policy {
  const { ttl = Infinity, staleWhileRevalidate = 0, staleIfError = 0, byValue = [] } = options;
  const { whenResult, tags, onLookup, onError, waitUntil } = options;
  const grace = Math.max(staleWhileRevalidate, staleIfError);
  if (grace > 0 && ttl === Infinity) {
    throw member.misuse(`"staleWhileRevalidate" and "staleIfError" follow a "ttl". Set one.`);
  }
  const notes = notesOf(member.context);
  let hasReportedSize = false;

  function report(error: unknown, self: object): void {
    notify(() => {
      if (onError) return onError.call(self, error);
      console.warn("%s", `@${decorator} on ${member.label(self)}:`, error);
    });
  }

  const policy: Policy = {
    member,
    method,
    cached,
    load: notes.revealFallback?.(method) ?? method,
    ttl,
    staleWhileRevalidate,
    staleIfError,
    byValue: [...byValue],
    grace,
    expires: ttl !== 0 && ttl !== Infinity,
    deadline: Infinity,
    onError,
    waitUntil,
    report,
    ttlOf(result, self, args) {
      if (ttl === 0 && grace === 0) return undefined;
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
      report(member.misuse(`"ttl" must return milliseconds, got ${describe(ms)}.`, self), self);
      return undefined;
    },
    tagsOf: (self, args) => tags && tagHandles(tags.apply(self, args), member, self),
    observe(outcome, self) {
      if (onLookup) notify(() => onLookup.call(self, { member: member.label(self), outcome }));
    },
    keyFailed(error, self) {
      if (error !== TOO_LARGE || hasReportedSize) return;
      hasReportedSize = true;
      report(
        member.misuse(`a call with over ${MAX_VALUES} values runs uncached. Use "key".`, self),
        self,
      );
    },
  };
  (notes.caches ??= []).push(policy);
  return policy;
}
