import { syncAnswer } from "../../core/async/sync-answer.js";
import type { Member } from "../../core/decorator/member.js";
import { notesOf } from "../../core/decorator/notes.js";
import type { Method } from "../../core/types.js";
import { notify } from "../../core/util/notify.js";
import { aDuration, aFunction, type Expectation } from "../../core/util/options.js";
import { describe, isFunction, read } from "../../core/util/values.js";
import { MAX_VALUES, TOO_LARGE, type ValueClass } from "../keys/contents.js";
import type { KeyOptions } from "../keys/key-values.js";
import { type Tag, type TagHandle, tagHandles } from "../keys/tag.js";
import type { FreshnessOptions } from "./freshness.js";

/** How a call was answered: by a fresh result, a stale one, a pending load, or a load of its own. */
export type LookupOutcome = "hit" | "stale" | "joined" | "miss";

/** What `onLookup` hears of a call. */
export interface Lookup {
  /** The member, as in `"Users.load"`. */
  readonly member: string;
  readonly outcome: LookupOutcome;
}

/** The options that `@memoize` and `@cached` have in common. */
export interface CacheOptions<This = unknown, Args extends unknown[] = unknown[], Result = unknown>
  extends KeyOptions<This, Args>, Omit<FreshnessOptions<This, Result>, "ttl"> {
  /**
   * Milliseconds that a result stays fresh, from its arrival, or a function that gives them for each
   * result. `0` shares only calls in flight, and a function's answer below 0 keeps nothing.
   */
  ttl?: number | ((this: This, result: Result, ...args: Args) => number);
  /** The tags by which a call's result can be dropped. See `cacheTag`. */
  tags?: (this: This, ...args: Args) => readonly Tag[];
  /** Hears how each call was answered, for hit rates. */
  onLookup?: (this: This, lookup: Lookup) => void;
  /**
   * Hears of a failed background refresh, and of whatever kept the cache from working. Without it,
   * only the latter is reported, to `console.warn`.
   */
  onError?: (this: This, error: unknown) => void;
  /** Is given each background refresh, for a serverless host to keep alive. It never rejects. */
  waitUntil?: (this: This, refresh: Promise<void>) => void;
}

export function cacheOptions([words, isValid]: Expectation): Record<string, Expectation> {
  return {
    ttl: [words, (value) => isFunction(value) || isValid(value)],
    key: aFunction,
    partition: aFunction,
    byValue: [
      "a list of classes that have toJSON",
      (list) =>
        Array.isArray(list) &&
        list.every((each) => isFunction(read(read(each, "prototype"), "toJSON"))),
    ],
    tags: aFunction,
    whenResult: aFunction,
    staleWhileRevalidate: [words, isValid],
    staleIfError: [words, isValid],
    onLookup: aFunction,
    onError: aFunction,
    waitUntil: aFunction,
  };
}

/** All that the calls of one cached member have in common: its method, and its options at work. */
export class Policy {
  readonly options: CacheOptions;
  readonly byValue: readonly ValueClass[];
  /** How long a result is of use after its `ttl`. */
  readonly grace: number;
  /** Whether results are ever kept, whether they are kept for good, and neither. */
  readonly keeps: boolean;
  readonly isPermanent: boolean;
  readonly expires: boolean;
  /** The limit of a `@timeout` above the cache. */
  readonly deadline = { ms: Infinity };
  /** The method, made to reject with a `Substitute` where a `@fallback` below would answer. */
  readonly load: Method;
  #hasReportedSize = false;

  constructor(
    readonly decorator: string,
    readonly member: Member,
    readonly method: Method,
    options: CacheOptions,
  ) {
    const { ttl = Infinity, staleWhileRevalidate = 0, staleIfError = 0, byValue = [] } = options;
    // A copy, inherited options included, so that a later change to the object changes nothing.
    this.options = Object.fromEntries(
      Object.keys(cacheOptions(aDuration)).map((name) => [name, read(options, name)]),
    );
    this.byValue = [...byValue];
    this.grace = Math.max(staleWhileRevalidate, staleIfError);
    this.keeps = ttl !== 0 || this.grace > 0;
    this.isPermanent = ttl === Infinity;
    this.expires = ttl !== 0 && ttl !== Infinity;
    if (this.grace > 0 && this.isPermanent) {
      throw member.misuse(`"staleWhileRevalidate" and "staleIfError" follow a "ttl". Set one.`);
    }
    const notes = notesOf(member.context);
    (notes.deadlines ??= []).push(this.deadline);
    this.load = notes.revealFallback?.(method) ?? method;
  }

  /** How long a result is fresh, or `undefined` if it is not to be kept. */
  ttlOf(result: unknown, self: object, args: unknown[]): number | undefined {
    const { ttl = Infinity, whenResult } = this.options;
    if (!this.keeps) return undefined;
    const isWanted = !whenResult || whenResult.call(self, result);
    if (!syncAnswer(isWanted, true, "whenResult", this.member, self)) return undefined;
    const ms: unknown = typeof ttl === "number" ? ttl : ttl.call(self, result, ...args);
    if (typeof ms === "number" && !Number.isNaN(ms)) {
      return ms >= 0 && ms + this.grace > 0 ? ms : undefined;
    }
    this.reportMisuse(`"ttl" must return milliseconds, got ${describe(ms)}.`, self);
    return undefined;
  }

  tagsOf(self: object, args: unknown[]): TagHandle[] | undefined {
    const { tags } = this.options;
    return (
      tags && tagHandles(tags.apply(self, args), (problem) => this.member.misuse(problem, self))
    );
  }

  observe(outcome: LookupOutcome, self: object): void {
    const { onLookup } = this.options;
    if (onLookup) notify(() => onLookup.call(self, { member: this.member.label(self), outcome }));
  }

  report(error: unknown, self: object): void {
    const { onError } = this.options;
    notify(() => {
      if (onError) return onError.call(self, error);
      console.warn("%s", `@${this.decorator} on ${this.member.label(self)}:`, error);
    });
  }

  reportMisuse(problem: string, self: object): void {
    this.report(this.member.misuse(problem, self), self);
  }

  /** Hears why a key could not be made. A getter that throws is for the method to run into. */
  keyFailed(error: unknown, self: object): void {
    if (error !== TOO_LARGE || this.#hasReportedSize) return;
    this.#hasReportedSize = true;
    this.reportMisuse(`a call with over ${MAX_VALUES} values runs uncached. Use "key".`, self);
  }
}
