/** The fields that an item needs to be in an `ExpiryQueue`. */
export interface Expiring {
  readonly expiresAt: number;
  /** Its index in the queue, or `-1`. */
  place: number;
}

/** Items by when they expire, as a binary heap. Any of them can be removed in logarithmic time. */
export class ExpiryQueue<Item extends Expiring> {
  readonly #heap: Item[] = [];

  get first(): Item | undefined {
    return this.#heap[0];
  }

  /** Adds an item, or moves one whose `expiresAt` has changed. */
  put(item: Item): void {
    if (item.place < 0) item.place = this.#heap.push(item) - 1;
    this.#settle(item);
  }

  /** Does nothing if the item is not here. */
  remove(item: Item): void {
    if (item.place < 0) return;
    const last = this.#heap.at(-1) as Item;
    // Unlike `pop` in optimized code, this gives the array's memory back.
    this.#heap.length--;
    if (last !== item) {
      this.#move(last, item.place);
      this.#settle(last);
    }
    item.place = -1;
  }

  /** Moves an item up or down, until it is after its parent and before its children. */
  #settle(item: Item): void {
    const heap = this.#heap;
    for (;;) {
      const parent = item.place > 0 ? heap[(item.place - 1) >> 1] : undefined;
      const left = heap[2 * item.place + 1];
      const right = heap[2 * item.place + 2];
      const child = left && right && right.expiresAt < left.expiresAt ? right : left;
      if (parent && item.expiresAt < parent.expiresAt) this.#swap(item, parent);
      else if (child && child.expiresAt < item.expiresAt) this.#swap(item, child);
      else return;
    }
  }

  #swap(one: Item, other: Item): void {
    const { place } = one;
    this.#move(one, other.place);
    this.#move(other, place);
  }

  #move(item: Item, place: number): void {
    item.place = place;
    this.#heap[place] = item;
  }
}
