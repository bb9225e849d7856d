import type { Member } from "../core/decorator/member.js";
import { handlesOf } from "../core/stack/handles.js";
import { MEMOIZED, STORED } from "./handles.js";
import { invalidateAll, usableTags } from "./keys/tag.js";
import { clearCache, deleteKey } from "./memory/eviction.js";

/** What one call of an `@invalidates` method is to drop. */
export interface Invalidation {
  /** Drops memory at once. It never rejects, since the write has happened either way. */
  readonly drop: () => Promise<unknown>;
  /** In an outage the write fails too, and the stale result is then all that readers have. */
  readonly keepsOnFailure: boolean;
}

/** Prepares to drop the results that have these tags. */
export function dropByTags(tags: unknown, member: Member, self: object): Invalidation {
  const handles = usableTags(tags, member, self);
  const warn = (error: unknown): void =>
    console.warn("%s", `@invalidates on ${member.label(self)}:`, error);
  return {
    drop: () => invalidateAll(handles, (error, { onError = warn }) => onError(error)),
    keepsOnFailure: false,
  };
}

/** Prepares to drop a member's result for `args`, or without them all its results. */
export function dropByName(
  name: PropertyKey,
  args: unknown[] | undefined,
  member: Member,
  self: object,
): Invalidation {
  const memos = handlesOf(MEMOIZED, self, name);
  const stores = handlesOf(STORED, self, name);
  if (memos.length + stores.length === 0) {
    const problem = `${String(name)} has no @memoize or @cached. Add one, or check the name. A spy or a foreign wrapper can also hide it.`;
    throw member.misuse(problem, self);
  }
  if (!args && stores.length > 0) {
    const problem = `a store cannot be cleared. Pass a function that gives the arguments of ${String(name)}.`;
    throw member.misuse(problem, self);
  }
  const memoKeys = memos.map((memo) => args && memo.policy.keyOf(self, args));
  const deletes = stores.map((store) => {
    const remove = store.prepareDelete(self, args ?? []);
    return () => remove().catch((error: unknown) => store.policy.report(error, self));
  });

  function dropFromMemory(): void {
    memos.forEach((memo, index) => {
      const cache = memo.cacheFor(self);
      const key = memoKeys[index];
      if (key === undefined) clearCache(cache);
      else deleteKey(cache, key);
    });
  }

  return {
    async drop() {
      dropFromMemory();
      if (stores.length === 0) return;
      await Promise.all(deletes.map((remove) => remove()));
      // Until the store had answered, it could refill memory with the old result.
      dropFromMemory();
    },
    keepsOnFailure: [...memos, ...stores].some(({ policy }) => policy.staleIfError > 0),
  };
}
