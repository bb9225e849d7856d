import fc from "fast-check";
import { expect, test } from "vitest";
import { KeyIndex } from "../../src/caching/key-index.js";

const childrenOf = (node) => [node.first ?? [], ...(node.rest?.values() ?? [])].flat();
const leavesUnder = (node) =>
  "isLeaf" in node
    ? [node]
    : childrenOf(node).flatMap((child) => {
        const leaves = leavesUnder(child);
        expect(leaves, "a branch that leads nowhere").not.toEqual([]);
        return leaves;
      });

test("acts like a map of token lists, and keeps no branch that leads nowhere", () => {
  const lists = fc.array(fc.array(fc.constantFrom(0, 1, NaN, undefined), { maxLength: 4 }), {
    maxLength: 60,
    size: "max",
  });
  fc.assert(
    fc.property(lists, (toggles) => {
      const index = new KeyIndex();
      const model = new Map();
      const anchor = index.add(["anchor"], (parent, token) => ({ parent, token, isLeaf: true }));
      for (const tokens of toggles) {
        const name = tokens.map(String).join();
        const leaf = model.get(name);
        expect(index.get(tokens)).toBe(leaf);
        if (tokens.length <= 3) expect(index.getShort(tokens.length, ...tokens)).toBe(leaf);
        if (model.delete(name)) index.delete(leaf);
        else
          model.set(
            name,
            index.add(tokens, (parent, token) => ({ parent, token, isLeaf: true })),
          );
        expect(index.has(leaf ?? model.get(name))).toBe(!leaf);
      }
      expect(leavesUnder(anchor.parent.parent)).toHaveLength(model.size + 1);
    }),
  );
});
