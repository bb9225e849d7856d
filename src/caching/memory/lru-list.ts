/** What an item carries in order to be in an `LruList`: its place there, or `0` while it has none. */
export interface LruItem {
  position?: number;
}

/**
 * Items in order of use, as a ring through place `0`. The links are numbers in a typed array,
 * which is twice as fast as relinking objects.
 */
export class LruList<Item extends LruItem> {
  readonly #items: (Item | undefined)[] = [undefined];
  readonly #free: number[] = [];
  /** Two for each place: the next older place, and the next newer. */
  #links = new Int32Array(16);

  get oldest(): Item | undefined {
    return this.#items[this.#links[1] as number];
  }

  /** Adds an item as the newest. */
  add(item: Item): void {
    const position = this.#free.pop() ?? this.#items.length;
    if (2 * position === this.#links.length) {
      const links = new Int32Array(4 * position);
      links.set(this.#links);
      this.#links = links;
    }
    this.#items[position] = item;
    item.position = position;
    append(this.#links, position);
  }

  /** Makes an item the newest, if it is here. */
  touch({ position = 0 }: Item): void {
    if (position === 0) return;
    unlink(this.#links, position);
    append(this.#links, position);
  }

  /** Removes an item that is here. */
  remove(item: Item): void {
    const { position = 0 } = item;
    unlink(this.#links, position);
    this.#items[position] = undefined;
    this.#free.push(position);
    item.position = 0;
  }
}

function append(links: Int32Array, position: number): void {
  link(links, links[0] as number, position);
  link(links, position, 0);
}

function unlink(links: Int32Array, position: number): void {
  link(links, links[2 * position] as number, links[2 * position + 1] as number);
}

function link(links: Int32Array, older: number, newer: number): void {
  links[2 * older + 1] = newer;
  links[2 * newer] = older;
}
