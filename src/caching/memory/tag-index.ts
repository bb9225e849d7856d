import { globalState } from "../../core/util/global-state.js";
import { addWeakly, createWeakList, liveItems } from "../../core/util/weak-list.js";

/** For each tag that one cache's entries have, the functions that drop those entries. */
type TagIndex = Map<string, Set<() => void>>;

// An index lives as long as its cache, so the tags of a collected instance take no memory.
const indexOf = /* @__PURE__ */ new WeakMap<object, TagIndex>();
const indexes = /* @__PURE__ */ globalState("tagIndexes", () => createWeakList<TagIndex>());

/** Calls `drop` when the tag with this key is dropped. Returns a way to stop that. */
export function watchTag(key: string, cache: object, drop: () => void): () => void {
  const index = indexOf.get(cache) ?? addIndex(cache);
  const drops = index.get(key) ?? new Set();
  index.set(key, drops.add(drop));
  return () => {
    if (drops.delete(drop) && drops.size === 0) index.delete(key);
  };
}

/** Drops the entries with a tag from every cache of this process. */
export function dropTagged(key: string): void {
  for (const index of liveItems(indexes())) index.get(key)?.forEach((drop) => drop());
}

function addIndex(cache: object): TagIndex {
  const index: TagIndex = new Map();
  indexOf.set(cache, index);
  addWeakly(indexes(), index);
  return index;
}
