import type { Member } from "../core/decorator/member.js";
import { handlesOf } from "../core/stack/handles.js";
import { MEMOIZED, type Memoized, STORED, type Stored } from "./handles.js";
import { invalidateAll, usableTags } from "./keys/tag.js";
import { entriesOf, expire } from "./memory/by-hand.js";

/**
 * Drops what one call of an `@invalidates` method has made old: memory at once, and then the stores. It
 * never rejects, since the write has happened either way.
 */
export type Invalidation = (write: "succeeded" | "failed") => Promise<unknown>;

/** Prepares to drop the results that have these tags. */
export function dropByTags(tags: unknown, member: Member, self: object): Invalidation {
  const handles = usableTags(tags, member, self);
  const warn = (error: unknown): void =>
    console.warn("%s", `@invalidates on ${member.label(self)}:`, error);
  return () => invalidateAll(handles, (error, { onError = warn }) => onError(error));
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
  const deletes = stores.map((store) => ({ store, remove: store.prepareDelete(self, args ?? []) }));

  return async (write) => {
    // In an outage the write fails too, and the stale result is then all that readers have.
    const spares = ({ policy }: Memoized | Stored): boolean =>
      write === "failed" && policy.staleIfError > 0;

    function dropFromMemory(): void {
      memos.forEach((memo, index) => {
        const keepsStale = spares(memo) || stores.some(spares);
        for (const entry of entriesOf(memo.cacheFor(self), memoKeys[index])) {
          if (keepsStale) expire(entry);
          else entry.invalidate();
        }
      });
    }

    dropFromMemory();
    // A stored entry cannot be expired, because to rewrite it could undo another process's delete.
    const deleting = deletes
      .filter(({ store }) => !spares(store))
      .map(({ store, remove }) =>
        remove().catch((error: unknown) => store.policy.report(error, self)),
      );
    if (deleting.length === 0) return;
    await Promise.all(deleting);
    // Until the store had answered, it could refill memory with the old result.
    dropFromMemory();
  };
}
