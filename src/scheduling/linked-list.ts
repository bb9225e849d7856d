/** What an item carries in order to be in a `LinkedList`. */
export interface Links<Item> {
  older?: Item | undefined;
  newer?: Item | undefined;
}

/** Items in order of arrival, any of which can leave in constant time. */
export class LinkedList<Item extends Links<Item>> {
  oldest: Item | undefined;
  newest: Item | undefined;

  push(item: Item): void {
    item.older = this.newest;
    if (this.newest) this.newest.newer = item;
    else this.oldest = item;
    this.newest = item;
  }

  /** Removes an item that is in the list. */
  remove(item: Item): void {
    const { older, newer } = item;
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
    item.older = item.newer = undefined;
  }
}
