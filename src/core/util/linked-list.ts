/** The fields that an item needs to be in a `LinkedList`. */
export interface Links<Item> {
  older?: Item | undefined;
  newer?: Item | undefined;
}

/** Items in order of arrival. Any of them can be removed in constant time. */
export class LinkedList<Item extends Links<Item>> {
  oldest: Item | undefined;
  newest: Item | undefined;
  size = 0;

  push(item: Item): void {
    item.older = this.newest;
    if (this.newest) this.newest.newer = item;
    else this.oldest = item;
    this.newest = item;
    this.size++;
  }

  /** Does nothing if the item has been removed already. It must not be in another list. */
  remove(item: Item): void {
    const { older, newer } = item;
    if (older) older.newer = newer;
    else if (this.oldest === item) this.oldest = newer;
    else return;
    if (newer) newer.older = older;
    else this.newest = older;
    item.older = item.newer = undefined;
    this.size--;
  }
}
