/** What an item carries in order to be in a `Recency`: its place there, or `0` while it has none. */
export interface Placed {
  place?: number;
}

/**
 * Items in order of use, as a ring through place `0`. The links are numbers, which the garbage
 * collector need not hear of: that makes a use half the cost of relinking objects.
 */
export class Recency<Item extends Placed> {
  readonly #items: (Item | undefined)[] = [undefined];
  readonly #vacant: number[] = [];
  /** Two for each place: the next older place, and the next newer. */
  #links = new Int32Array(16);

  get oldest(): Item | undefined {
    return this.#items[this.#links[1] as number];
  }

  /** Adds an item as the newest. */
  add(item: Item): void {
    const place = this.#vacant.pop() ?? this.#items.length;
    if (2 * place === this.#links.length) {
      const links = new Int32Array(4 * place);
      links.set(this.#links);
      this.#links = links;
    }
    this.#items[place] = item;
    item.place = place;
    append(this.#links, place);
  }

  /** Makes an item the newest, if it is here. */
  renew({ place = 0 }: Item): void {
    if (place === 0) return;
    unlink(this.#links, place);
    append(this.#links, place);
  }

  /** Removes an item that is here. */
  remove(item: Item): void {
    const { place = 0 } = item;
    unlink(this.#links, place);
    this.#items[place] = undefined;
    this.#vacant.push(place);
    item.place = 0;
  }
}

function append(links: Int32Array, place: number): void {
  link(links, links[0] as number, place);
  link(links, place, 0);
}

function unlink(links: Int32Array, place: number): void {
  link(links, links[2 * place] as number, links[2 * place + 1] as number);
}

function link(links: Int32Array, older: number, newer: number): void {
  links[2 * older + 1] = newer;
  links[2 * newer] = older;
}
