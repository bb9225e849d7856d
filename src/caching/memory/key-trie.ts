/** What a leaf carries in order to be in a `KeyTrie`. */
export interface Node {
  /** A leaf has none once it has been deleted. */
  parent: Branch | undefined;
  readonly segment: unknown;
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
export class KeyTrie<Leaf extends Node> {
  /** The number of leaves. */
  size = 0;
  readonly #roots: Branch[] = [];
  #removals = 0;

  get(path: readonly unknown[]): Leaf | undefined {
    let node = childOf(this.#roots[path.length], path[0]);
    for (let index = 1; index < path.length; index++) node = childOf(node, path[index]);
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
  add(path: readonly unknown[], create: (parent: Branch, segment: unknown) => Leaf): Leaf {
    let parent = (this.#roots[path.length] ??= branch(undefined, undefined));
    let segment = path[0];
    for (let index = 1; index < path.length; index++) {
      parent = (childOf(parent, segment) ?? addChild(parent, branch(parent, segment))) as Branch;
      segment = path[index];
    }
    this.size++;
    return addChild(parent, create(parent, segment));
  }

  /** Removes a leaf, if it is still here, and every branch that led to it alone. */
  delete(leaf: Leaf): void {
    if (leaf.parent !== undefined) this.size--;
    for (let node: Node = leaf, parent; (parent = node.parent); node = parent) {
      node.parent = parent.only = undefined;
      parent.children?.delete(node.segment);
      if (parent.children?.size) {
        this.#refresh(parent, parent.children);
        return;
      }
    }
  }

  leaves(): Leaf[] {
    const leaves: Leaf[] = [];
    const frame: Node[] = Object.values(this.#roots);
    for (let node; (node = frame.pop());) {
      if (!isBranch(node)) leaves.push(node as Leaf);
      else if (node.only) frame.push(node.only);
      else node.children?.forEach((child) => frame.push(child));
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

function branch(parent: Branch | undefined, segment: unknown): Branch {
  return { parent, segment, only: undefined, children: undefined };
}

/** Every hit comes through here, and a comparison with `undefined` is cheaper than a test of truth. */
function childOf(parent: Node | undefined, segment: unknown): Node | undefined {
  if (parent === undefined) return undefined;
  const { only, children } = parent as Branch;
  if (children !== undefined) return children.get(segment);
  return only !== undefined && only.segment === segment ? only : undefined;
}

function addChild<Child extends Node>(parent: Branch, child: Child): Child {
  const { only, children } = parent;
  // `NaN` is not equal to itself, so only a `Map` could find it again.
  if (!only && !children && !Number.isNaN(child.segment)) return (parent.only = child);
  parent.only = undefined;
  parent.children ??= new Map(only && [[only.segment, only]]);
  parent.children.set(child.segment, child);
  return child;
}
