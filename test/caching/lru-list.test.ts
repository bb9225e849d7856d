import fc from "fast-check";
import { expect, test } from "vitest";
import { Recency } from "../../src/caching/memory/lru-list.js";

test("keeps its items in order of use, as a Set does", () => {
  const step = fc.tuple(fc.constantFrom("use", "use", "renew", "remove"), fc.nat(40));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 200, size: "max" }), (steps) => {
      const items = Array.from({ length: 41 }, (_, id) => ({ id }));
      const recency = new Recency();
      const model = new Set();
      for (const [action, id] of steps) {
        const wasThere = model.delete(id);
        const isNew = action === "use" && !wasThere;
        if (action === "remove" && wasThere) recency.remove(items[id]);
        else if (isNew) recency.add(items[id]);
        else recency.renew(items[id]);
        if (isNew || (wasThere && action !== "remove")) model.add(id);
      }
      for (const id of model) {
        expect(recency.oldest.id).toBe(id);
        recency.remove(recency.oldest);
      }
      expect(recency.oldest).toBeUndefined();
    }),
  );
});

test("gives a vacant place to the next item, so that churn does not make it grow", () => {
  const recency = new Recency();
  const [first, second] = [{}, {}];
  recency.add(first);
  const { place } = first;
  recency.remove(first);
  recency.add(second);
  expect(second.place).toBe(place);
});
