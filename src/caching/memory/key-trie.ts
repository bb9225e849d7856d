/** What a leaf carries in order to be in a `KeyIndex`. */
export interface Node {
  /** A leaf has none once it has been deleted. */
  parent: Branch | undefined;
  readonly token: unknown;
}

/** Most branches have one child, so the `Map` is made only when a second comes. */
export interface Branch extends Node {
  only: Node | undefined;
  children: Map<unknown, Node> | undefined;
}

/** How many times over a `Map` loses its size in children before it is copied. */
const TURNOVERS = 8;

/**
 * A trie from lists of tokens to leaves. Each length of list has a root of its own, so that no path
 * is the start of another, and the leaf itself is its last node. The empty list goes as one token,
 * `undefined`.
 */
export class KeyIndex<Leaf extends Node> {
  /** The number of leaves. */
  size = 0;
  readonly #roots: Branch[] = [];
  #removals = 0;

  get(tokens: readonly unknown[]): Leaf | undefined {
    let node = childOf(this.#roots[tokens.length], tokens[0]);
    for (let index = 1; index < tokens.length; index++) node = childOf(node, tokens[index]);
    return node as Leaf | undefined;
  }

  /** `get` for up to three tokens, without the array that they would otherwise need. */
  getShort(length: number, first: unknown, second: unknown, third: unknown): Leaf | undefined {
    let node = childOf(this.#roots[length], first);
    if (length > 1) node = childOf(node, second);
    if (length > 2) node = childOf(node, third);
    return node as Leaf | undefined;
  }

  /** Adds a leaf for tokens that have none. */
  add(tokens: readonly unknown[], create: (parent: Branch, token: unknown) => Leaf): Leaf {
    let parent = (this.#roots[tokens.length] ??= branch(undefined, undefined));
    let token = tokens[0];
    for (let index = 1; index < tokens.length; index++) {
      parent = (childOf(parent, token) ?? adopt(parent, branch(parent, token))) as Branch;
      token = tokens[index];
    }
    this.size++;
    return adopt(parent, create(parent, token));
  }

  /** Removes a leaf, if it is still here, and every branch that led to it alone. */
  delete(leaf: Leaf): void {
    if (leaf.parent !== undefined) this.size--;
    for (let node: Node = leaf, parent; (parent = node.parent); node = parent) {
      node.parent = parent.only = undefined;
      parent.children?.delete(node.token);
      if (parent.children?.size) {
        this.#refresh(parent, parent.children);
        return;
      }
    }
  }

  leaves(): Leaf[] {
    const leaves: Leaf[] = [];
    const open: Node[] = Object.values(this.#roots);
    for (let node; (node = open.pop());) {
      if (!isBranch(node)) leaves.push(node as Leaf);
      else if (node.only) open.push(node.only);
      else node.children?.forEach((child) => open.push(child));
    }
    return leaves;
  }

  /**
   * A `Map` whose keys come and go keeps replacing its table. Once it is old, V8 holds on to those
   * tables and all in them, which is half the cost of churn. A copy starts young again.
   */
  #refresh(parent: Branch, children: Map<unknown, Node>): void {
    if (++this.#removals < TURNOVERS * children.size) return;
    this.#removals = 0;
    parent.children = new Map(children);
  }
}

function isBranch(node: Node): node is Branch {
  return "children" in node;
}

function branch(parent: Branch | undefined, token: unknown): Branch {
  return { parent, token, only: undefined, children: undefined };
}

/** Every hit comes through here, and a comparison with `undefined` is cheaper than a test of truth. */
function childOf(parent: Node | undefined, token: unknown): Node | undefined {
  if (parent === undefined) return undefined;
  const { only, children } = parent as Branch;
  if (children !== undefined) return children.get(token);
  return only !== undefined && only.token === token ? only : undefined;
}

function adopt<Child extends Node>(parent: Branch, child: Child): Child {
  const { only, children } = parent;
  // `NaN` is not equal to itself, so only a `Map` could find it again.
  if (!only && !children && !Number.isNaN(child.token)) return (parent.only = child);
  parent.only = undefined;
  parent.children ??= new Map(only && [[only.token, only]]);
  parent.children.set(child.token, child);
  return child;
}
