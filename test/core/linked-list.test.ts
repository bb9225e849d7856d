import fc from "fast-check";
import { expect, test } from "vitest";
import { LinkedList } from "../../src/core/util/linked-list.js";

function follow(item, link) {
  const ids = [];
  for (; item; item = item[link]) ids.push(item.id);
  return ids;
}

test("keeps its items in order of arrival, as a Set does", () => {
  const step = fc.tuple(fc.boolean(), fc.nat(10));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 100, size: "max" }), (steps) => {
      const items = Array.from({ length: 11 }, (_, id) => ({ id }));
      const list = new LinkedList();
      const model = new Set();
      for (const [comesBack, id] of steps) {
        list.remove(items[id]);
        model.delete(id);
        if (!comesBack) continue;
        list.push(items[id]);
        model.add(id);
      }
      expect(list.size).toBe(model.size);
      expect(follow(list.oldest, "newer")).toEqual([...model]);
      expect(follow(list.newest, "older")).toEqual([...model].reverse());
    }),
  );
});
