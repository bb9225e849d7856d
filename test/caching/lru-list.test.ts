import fc from "fast-check";
import { expect, test } from "vitest";
import { LruList } from "../../src/caching/memory/lru-list.js";

test("keeps its items in order of use, as a Set does", () => {
  const step = fc.tuple(fc.constantFrom("use", "use", "renew", "remove"), fc.nat(40));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: "max" }), (steps) => {
      const items = Array.from({ length: 41 }, (_, id) => ({ id }));
      const lru = new LruList();
      const model = new Set();
      for (const [action, id] of steps) {
        const wasThere = model.delete(id);
        const isNew = action === "use" && !wasThere;
        if (action === "remove" && wasThere) lru.remove(items[id]);
        else if (isNew) lru.add(items[id]);
        else lru.touch(items[id]);
        if (isNew || (wasThere && action !== "remove")) model.add(id);
      }
      for (const id of model) {
        expect(lru.oldest.id).toBe(id);
        lru.remove(lru.oldest);
      }
      expect(lru.oldest).toBeUndefined();
    }),
  );
});

test("gives a vacant place to the next item, so that churn does not make it grow", () => {
  const lru = new LruList();
  const [first, second] = [{}, {}];
  lru.add(first);
  const { position } = first;
  lru.remove(first);
  lru.add(second);
  expect(second.position).toBe(position);
});
