import fc from "fast-check";
import { expect, test } from "vitest";
import { KeyTrie } from "../../src/caching/memory/key-trie.js";

const leaf = (parent, segment) => ({ parent, segment });
const childrenOf = (node) => [node.only ?? [], ...(node.children?.values() ?? [])].flat();
const rootOf = (node) => (node.parent ? rootOf(node.parent) : node);
const leadsNowhere = (node) =>
  "children" in node && (childrenOf(node).length === 0 || childrenOf(node).some(leadsNowhere));

test("acts like a map of token lists, and keeps no branch that leads nowhere", () => {
  const lists = fc.array(fc.array(fc.constantFrom(0, 1, NaN, undefined), { maxLength: 4 }), {
    maxLength: 120,
    size: "max",
  });
  fc.assert(
    fc.property(lists, (toggles) => {
      const index = new KeyTrie();
      const model = new Map();
      const roots = new Set();
      for (const path of toggles) {
        const name = path.map(String).join();
        const found = model.get(name);
        expect(index.get(path)).toBe(found);
        if (path.length <= 3) expect(index.getShort(path.length, ...path)).toBe(found);
        if (model.delete(name)) index.delete(found);
        else model.set(name, index.add(path, leaf));
        if (!found) roots.add(rootOf(model.get(name)));
        expect(index.size).toBe(model.size);
      }
      const leaves = index.leaves();
      expect(leaves).toHaveLength(model.size);
      for (const each of model.values()) expect(leaves.includes(each)).toBe(true);
      expect([...roots].flatMap(childrenOf).some(leadsNowhere)).toBe(false);
    }),
  );
});

test("deleting a leaf twice leaves its successor alone", () => {
  const index = new KeyTrie();
  const first = index.add(["a"], leaf);
  index.delete(first);
  const second = index.add(["a"], leaf);
  index.delete(first);
  expect([index.get(["a"]) === second, index.size]).toEqual([true, 1]);
});

test("loses nothing while its keys turn over", () => {
  const index = new KeyTrie();
  for (let key = 0; key < 200; key++) {
    index.add([key], leaf);
    if (key >= 3) index.delete(index.get([key - 3]));
  }
  expect(new Set(index.leaves().map(({ segment }) => segment))).toEqual(new Set([197, 198, 199]));
});
