import fc from "fast-check";
import { expect, test } from "vitest";
import { ExpiryQueue } from "../../../src/caching/memory/expiry-queue.js";

test("the first item is always the one that expires soonest", () => {
  const step = fc.tuple(fc.nat(19), fc.option(fc.nat(30)));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 100, size: "max" }), (steps) => {
      const items = Array.from({ length: 20 }, () => ({ place: -1 }));
      const [queue, model] = [new ExpiryQueue(), new Set()];
      for (const [index, expiresAt] of steps) {
        const item = items[index];
        if (expiresAt === null) {
          queue.remove(item);
          model.delete(item);
        } else {
          queue.put(Object.assign(item, { expiresAt }));
          model.add(item);
        }
        const soonest = Math.min(...[...model].map((each) => each.expiresAt));
        expect(queue.first?.expiresAt ?? Infinity).toBe(soonest);
      }
    }),
  );
});
