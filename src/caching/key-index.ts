/** What a leaf carries in order to be in a `KeyIndex`. */
export interface Node {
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
    return adopt(parent, create(parent, token));
  }

  /** Removes a leaf, if it is here, and every branch that led to it alone. */
  delete(leaf: Leaf): void {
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
   * Once a `Map` is old, V8 keeps each table that it outgrows, and all that was in it, until a full
   * collection. That is half the cost of a cache that churns. A copy starts young again.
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
  const { only } = parent;
  // `NaN` is not equal to itself, so only a `Map` could find it again.
  if (only ?? Number.isNaN(child.token)) parent.children ??= new Map(only && [[only.token, only]]);
  parent.only = parent.children ? undefined : child;
  parent.children?.set(child.token, child);
  return child;
}
