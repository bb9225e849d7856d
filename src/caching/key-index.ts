/** What a leaf carries in order to be in a `KeyIndex`. */
export interface Node {
  parent: Branch | undefined;
  readonly token: unknown;
}

/** Most branches have one child, so the first is kept inline and the `Map` is made on demand. */
export interface Branch extends Node {
  first: Node | undefined;
  rest: Map<unknown, Node> | undefined;
}

/**
 * A trie from lists of tokens to leaves. A path begins with the length of its list, so that none is
 * the start of another, and the leaf itself is its last node.
 */
export class KeyIndex<Leaf extends Node> {
  readonly #root = branch(undefined, undefined);

  get(tokens: readonly unknown[]): Leaf | undefined {
    let node = childOf(this.#root, tokens.length);
    for (let index = 0; node && index < tokens.length; index++) {
      node = childOf(node as Branch, tokens[index]);
    }
    return node as Leaf | undefined;
  }

  /** `get` for up to three tokens, without the array that they would otherwise need. */
  getShort(length: number, first: unknown, second: unknown, third: unknown): Leaf | undefined {
    let node = childOf(this.#root, length);
    if (node && length > 0) node = childOf(node as Branch, first);
    if (node && length > 1) node = childOf(node as Branch, second);
    if (node && length > 2) node = childOf(node as Branch, third);
    return node as Leaf | undefined;
  }

  /** Adds a leaf for tokens that have none. */
  add(tokens: readonly unknown[], create: (parent: Branch, token: unknown) => Leaf): Leaf {
    let parent = this.#root;
    let token: unknown = tokens.length;
    for (const next of tokens) {
      parent = (childOf(parent, token) ?? adopt(parent, branch(parent, token))) as Branch;
      token = next;
    }
    return adopt(parent, create(parent, token));
  }

  has(leaf: Leaf): boolean {
    let node: Node = leaf;
    while (node.parent) node = node.parent;
    return node === this.#root;
  }

  /** Removes a leaf, and every branch that led to it alone. */
  delete(leaf: Leaf): void {
    for (let node: Node = leaf, parent; (parent = node.parent); node = parent) {
      node.parent = undefined;
      if (parent.first === node) parent.first = undefined;
      else parent.rest?.delete(node.token);
      if (parent.first ?? parent.rest?.size) return;
    }
  }
}

function branch(parent: Branch | undefined, token: unknown): Branch {
  return { parent, token, first: undefined, rest: undefined };
}

function childOf({ first, rest }: Branch, token: unknown): Node | undefined {
  return first !== undefined && first.token === token ? first : rest?.get(token);
}

function adopt<Child extends Node>(parent: Branch, child: Child): Child {
  // `NaN` is not equal to itself, so only the `Map` could find it again.
  if (!parent.first && !Number.isNaN(child.token)) parent.first = child;
  else (parent.rest ??= new Map()).set(child.token, child);
  return child;
}
