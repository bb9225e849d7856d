import fc from "fast-check";
import { expect, test } from "vitest";
import { keyFrom } from "../../src/caching/keys/key-tokens.js";
import { KeyTrie } from "../../src/caching/memory/key-trie.js";

const rootOf = (node) => (node.parent ? rootOf(node.parent) : node);
const leadsNowhere = (node) =>
  "children" in node &&
  (node.children.size === 0 || [...node.children.values()].some(leadsNowhere));

test("acts like a map of token lists, and keeps no branch that leads nowhere", () => {
  const key = fc.array(fc.constantFrom(0, -0, 1, NaN, undefined), { maxLength: 4 });
  fc.assert(
    fc.property(fc.array(key, { maxLength: 120, size: "max" }), (toggles) => {
      const trie = new KeyTrie();
      const model = new Map();
      for (const tokens of toggles) {
        const [key, name] = [keyFrom(tokens), tokens.map(String).join()];
        const leaf = model.get(name) ?? { key, parent: undefined };
        expect(trie.get(key)).toBe(model.get(name));
        if (model.delete(name)) trie.remove(leaf);
        else trie.add(model.set(name, leaf).get(name));
        expect(trie.has(leaf)).toBe(model.has(name));
      }
      const leaves = trie.leaves();
      expect(leaves).toHaveLength(model.size);
      for (const leaf of model.values()) expect(leaves.includes(leaf)).toBe(true);
      expect(leaves.map(rootOf).some(leadsNowhere)).toBe(false);
    }),
  );
});
