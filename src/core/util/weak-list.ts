/** Objects that can be listed, yet are not kept alive by that. */
export interface WeakList<Item> {
  references: { deref(): Item | undefined }[];
  /** The length at which dead references are next removed. */
  pruneAt: number;
}

export function createWeakList<Item>(): WeakList<Item> {
  return { references: [], pruneAt: 0 };
}

/** A runtime without `WeakRef` keeps the item for good. */
export function addWeakly<Item extends object>(list: WeakList<Item>, item: Item): void {
  if (list.references.length >= list.pruneAt) {
    list.references = list.references.filter((reference) => reference.deref());
    list.pruneAt = 2 * list.references.length;
  }
  list.references.push(typeof WeakRef === "function" ? new WeakRef(item) : { deref: () => item });
}

export function liveItems<Item>(list: WeakList<Item>): Item[] {
  return list.references.flatMap((reference) => reference.deref() ?? []);
}
