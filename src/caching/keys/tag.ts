import type { Subject } from "../../core/decorator/options.js";
import { describe, read } from "../../core/util/values.js";

/** A label on cached results, by which they can be dropped together. `cacheTag` makes these. */
export interface Tag {
  readonly name: string;
  readonly parts: readonly TagPart[];
}

/** What tells one tag of a name from another. */
export type TagPart = string | number | bigint | boolean | null | undefined;

/** What a tag can do. Each tag carries it, so a bundle without `cacheTag` holds none of that code. */
export interface TagHandle {
  readonly name: string;
  /** The same for equal tags. */
  readonly key: string;
  /** Throws if the tag's `store` is a function that gives none. */
  readonly findStore: (() => unknown) | undefined;
  /** Calls `drop` when the tag is invalidated, for as long as `cache` lives. Returns a way to stop. */
  watch(cache: object, drop: () => void): () => void;
  /** Gives the tag's version in its store, or `undefined` if that is not to be had. */
  readonly version: ((report: Report) => Promise<string | undefined>) | undefined;
  /** Rejects if the store failed. */
  invalidate(): Promise<void>;
  readonly onError: Report | undefined;
}

export type Report = (error: unknown) => unknown;

export const TAG = /* @__PURE__ */ Symbol.for("bedeck.tag");

/** The handles of the tags in a list that a user gave. */
export function tagHandles(tags: unknown, subject: Subject, self?: object): TagHandle[] {
  const refuse = (value: unknown): never => {
    throw subject.misuse(
      `it needs a list of tags, as in [userTag(id)], got ${describe(value)}.`,
      self,
    );
  };
  if (!Array.isArray(tags)) return refuse(tags);
  return Array.from(tags, (tag) => (read(tag, TAG) as TagHandle | undefined) ?? refuse(tag));
}

/** `tagHandles` for a decorated call, which a missing store must fail before anything has been done. */
export function usableTags(tags: unknown, subject: Subject, self: object): TagHandle[] {
  const handles = tagHandles(tags, subject, self);
  for (const { findStore } of handles) findStore?.();
  return handles;
}
