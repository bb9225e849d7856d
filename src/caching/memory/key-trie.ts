import { firstDifference, isSameKey, type Key, tokenAt, type Tokens } from "../keys/key-tokens.js";

export interface Leaf {
  readonly key: Key;
}

/** Tells the keys below it apart by their token at one position. */
interface Branch<Item> extends Map<unknown, Item | Branch<Item>> {
  readonly position: number;
}

/**
 * A map from lists of tokens to leaves. It branches only where two keys differ, so a long key costs
 * a few lookups, and then one comparison with the key of the leaf that they lead to.
 */
export interface KeyTrie<Item extends Leaf> {
  root: Item | Branch<Item> | undefined;
  /** The leaves whose key is one primitive. A `Map` alone finds those sooner. */
  lone: Map<Key, Item> | undefined;
  /** From `lone`, since it was last copied. */
  deletions?: number;
}

export function findLeaf<Item extends Leaf>(trie: KeyTrie<Item>, key: Key): Item | undefined {
  if (typeof key !== "object") return trie.lone?.get(key);
  let node = trie.root;
  while (node instanceof Map) node = node.get(tokenAt(key, node.position));
  return node && isSameKey(node.key, key) ? node : undefined;
}

/** Adds a leaf whose key is not here yet. */
export function addLeaf<Item extends Leaf>(trie: KeyTrie<Item>, leaf: Item): void {
  const { key } = leaf;
  if (typeof key !== "object") {
    (trie.lone ??= new Map()).set(key, leaf);
    return;
  }
  let parent: Branch<Item> | undefined;
  let node = trie.root;
  while (node instanceof Map) {
    parent = node;
    node = node.get(tokenAt(key, node.position));
  }

  let added: Item | Branch<Item> = leaf;
  if (node) {
    const rival = node.key as Tokens;
    const position = firstDifference(rival, key) as number;
    added = Object.assign(new Map(), { position });
    added.set(tokenAt(rival, position), node).set(tokenAt(key, position), leaf);
  }
  if (parent) parent.set(tokenAt(key, parent.position), added);
  else trie.root = added;
}

/** Removes a leaf if it is here, and every branch that led to it alone. */
export function removeLeaf<Item extends Leaf>(trie: KeyTrie<Item>, leaf: Item): void {
  const { key } = leaf;
  if (typeof key !== "object") {
    if (trie.lone?.get(key) === leaf) deleteLone(trie, trie.lone, key);
    return;
  }
  let fork: Branch<Item> | undefined;
  let node = trie.root;
  while (node instanceof Map) {
    if (node.size > 1) fork = node;
    node = node.get(tokenAt(key, node.position));
  }
  if (node !== leaf) return;
  if (fork) fork.delete(tokenAt(key, fork.position));
  else trie.root = undefined;
}

const COPY_EVERY = 10_000;
/** To copy a larger `Map` would cost more than it saves. */
const MAX_COPIED = 5000;

/**
 * In V8, each table that a `Map` outgrows points to the next. Once one of them has grown old, it keeps
 * all later ones and their entries through every minor collection. A copy ends that chain.
 */
function deleteLone<Item extends Leaf>(trie: KeyTrie<Item>, lone: Map<Key, Item>, key: Key): void {
  lone.delete(key);
  trie.deletions = ((trie.deletions ?? 0) + 1) % COPY_EVERY;
  if (trie.deletions === 0 && lone.size <= MAX_COPIED) trie.lone = new Map(lone);
}

export function leavesOf<Item extends Leaf>(trie: KeyTrie<Item>): Item[] {
  const leaves = [...(trie.lone?.values() ?? [])];
  const pending = [trie.root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node instanceof Map) node.forEach((child) => pending.push(child));
    else leaves.push(node);
  }
  return leaves;
}
