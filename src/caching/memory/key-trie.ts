import type { Key } from "../keys/key-tokens.js";

/** What a leaf carries in order to be in a `KeyTrie`. */
export interface Leaf {
  parent: Branch | undefined;
  readonly key: Key;
}

/** Where a branch tells keys apart by their length. */
const LENGTH = -1;

/** Tells the keys below it apart by their token at one position. */
export interface Branch {
  readonly parent: Branch | undefined;
  /** What `parent` has it under. */
  readonly token: unknown;
  readonly position: number;
  readonly children: Map<unknown, Branch | Leaf>;
}

/**
 * A map from lists of tokens to leaves. It branches only where two keys differ, so a long key costs
 * a few lookups, and then one comparison with the key of the leaf that they lead to.
 */
export class KeyTrie<Item extends Leaf> {
  #root: Branch | Leaf | undefined;

  get(key: Key): Item | undefined {
    let node = this.#root;
    while (isBranch(node)) node = node.children.get(tokenAt(key, node.position));
    if (node === undefined) return undefined;
    return node.key === key || firstDifference(node.key, key) === undefined
      ? (node as Item)
      : undefined;
  }

  has(leaf: Item): boolean {
    return leaf.parent !== undefined || leaf === this.#root;
  }

  /** Adds a leaf whose key is not here yet. */
  add(leaf: Item): void {
    let parent: Branch | undefined;
    let node = this.#root;
    while (isBranch(node)) {
      parent = node;
      node = node.children.get(tokenAt(leaf.key, node.position));
    }
    if (node) {
      const token = parent && tokenAt(leaf.key, parent.position);
      const position = firstDifference(node.key, leaf.key) as number;
      const branch: Branch = { parent, token, position, children: new Map() };
      if (parent) parent.children.set(token, branch);
      else this.#root = branch;
      attach(node, (parent = branch));
    }
    if (parent) attach(leaf, parent);
    else this.#root = leaf;
  }

  /** Removes a leaf that is here, and every branch that led to it alone. */
  remove(leaf: Item): void {
    let branch = leaf.parent;
    leaf.parent = undefined;
    branch?.children.delete(tokenAt(leaf.key, branch.position));
    for (; branch?.children.size === 0; branch = branch.parent) {
      branch.parent?.children.delete(branch.token);
    }
    if (!branch) this.#root = undefined;
  }

  leaves(): Item[] {
    const leaves: Item[] = [];
    const pending = [this.#root];
    for (let node; (node = pending.pop());) {
      if (isBranch(node)) node.children.forEach((child) => pending.push(child));
      else leaves.push(node as Item);
    }
    return leaves;
  }
}

function isBranch(node: Branch | Leaf | undefined): node is Branch {
  return node !== undefined && "children" in node;
}

function attach(leaf: Leaf, parent: Branch): void {
  leaf.parent = parent;
  parent.children.set(tokenAt(leaf.key, parent.position), leaf);
}

function tokenAt(key: Key, position: number): unknown {
  if (typeof key === "object") return position === LENGTH ? key.length : key[position];
  return position === LENGTH ? 1 : position === 0 ? key : undefined;
}

function firstDifference(one: Key, other: Key): number | undefined {
  if (typeof one !== "object" || typeof other !== "object") {
    if (isSame(one, other)) return undefined;
    return tokenAt(one, LENGTH) === tokenAt(other, LENGTH) ? 0 : LENGTH;
  }
  if (one.length !== other.length) return LENGTH;
  for (let position = 0; position < one.length; position++) {
    if (!isSame(one[position], other[position])) return position;
  }
  return undefined;
}

/** As a `Map` compares keys: `0` is `-0`, and `NaN` is itself. */
function isSame(one: unknown, other: unknown): boolean {
  return one === other || Object.is(one, other);
}
