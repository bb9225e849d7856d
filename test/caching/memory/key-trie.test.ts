import fc from "fast-check";
import { expect, test } from "vitest";
import { keyFrom, tokensOf } from "../../../src/caching/keys/key-tokens.js";
import { addLeaf, findLeaf, leavesOf, removeLeaf } from "../../../src/caching/memory/key-trie.js";

const leadsNowhere = (node) =>
  node instanceof Map && (node.size === 0 || [...node.values()].some(leadsNowhere));

test("acts like a map of token lists, and keeps no branch that leads nowhere", () => {
  const key = fc.array(fc.constantFrom(0, -0, 1, NaN, undefined), { maxLength: 4 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 120, size: "max" }), (toggles) => {
      const trie = { root: undefined };
      const model = new Map();
      for (const tokens of toggles) {
        const [key, name] = [keyFrom(tokens), tokens.map(String).join()];
        const leaf = model.get(name) ?? { key };
        removeLeaf(trie, { key });
        expect(findLeaf(trie, key)).toBe(model.get(name));
        if (model.delete(name)) removeLeaf(trie, leaf);
        else addLeaf(trie, model.set(name, leaf).get(name));
      }
      const leaves = leavesOf(trie);
      expect(leaves).toHaveLength(model.size);
      for (const leaf of model.values()) expect(leaves.includes(leaf)).toBe(true);
      expect(leadsNowhere(trie.root)).toBe(false);
    }),
  );
});

test("plain data is flattened, and only data past the limits becomes a text", () => {
  const nested = (depth) => (depth === 0 ? "leaf" : { inner: [nested(depth - 1)] });
  const wide = (length) => [...Array.from({ length }, () => 0), "leaf"];
  const isFlattened = (value) => tokensOf([value], []).includes("leaf");
  expect([nested(8), wide(32_764)].map(isFlattened)).toEqual([true, true]);
  expect([nested(9), wide(32_765)].map(isFlattened)).toEqual([false, false]);
});

test("primitive keys that keep coming and going leave just the newest, in a fresh Map", () => {
  const trie = { root: undefined };
  const leaves = Array.from({ length: 30_000 }, (_, key) => ({ key }));
  const maps = new Set();
  for (const leaf of leaves) {
    addLeaf(trie, leaf);
    if (leaf.key >= 3) removeLeaf(trie, leaves[leaf.key - 3]);
    maps.add(trie.lone);
  }
  expect(leavesOf(trie)).toEqual(leaves.slice(-3));
  expect([3, 4]).toContain(maps.size);
});
