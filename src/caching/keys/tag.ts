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
  /** Drops its results from this process's memory. */
  drop(): void;
  /** Does that too, and then deletes it from its store. Rejects if the store failed. */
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

/** Each delete has its own time limit, so too many at once would time out on a healthy store. */
const DELETES_AT_ONCE = 500;

/** Drops the tags' results from memory at once, and then from the stores. It never rejects. */
export async function invalidateAll(
  tags: TagHandle[],
  onFailure: (error: unknown, tag: TagHandle) => unknown,
): Promise<void> {
  for (const tag of tags.slice(DELETES_AT_ONCE)) tag.drop();
  let chunk = DELETES_AT_ONCE;
  for (let sent = 0; sent < tags.length;) {
    const deletes = tags.slice(sent, sent + chunk).map((tag) =>
      tag.invalidate().catch((error: unknown) => {
        // The rest are tried all at once, so that a hung store is not waited for chunk by chunk.
        chunk = Infinity;
        onFailure(error, tag);
      }),
    );
    sent += deletes.length;
    await Promise.all(deletes);
  }
}
