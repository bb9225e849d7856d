import { expect, test, vi } from "vitest";
import { addWeakly, createWeakList, liveItems } from "../../src/core/util/weak-list.js";

/** A `WeakRef` whose target counts as collected once it says so. */
class EagerRef {
  static reads = 0;
  constructor(item) {
    this.deref = () => (EagerRef.reads++, item.isDead ? undefined : item);
  }
}

test("dead items are not listed, and their references do not pile up", () => {
  vi.stubGlobal("WeakRef", EagerRef);
  const [list, live] = [createWeakList(), {}];
  addWeakly(list, live);
  for (let count = 0; count < 100; count++) addWeakly(list, { isDead: true });
  expect(liveItems(list)).toEqual([live]);
  expect(list.references.length).toBeLessThan(5);
});

test("adding an item looks at a constant number of the others, on average", () => {
  vi.stubGlobal("WeakRef", EagerRef);
  const list = createWeakList();
  EagerRef.reads = 0;
  for (let count = 0; count < 1000; count++) addWeakly(list, {});
  expect(EagerRef.reads).toBeLessThan(2000);
});

test("without WeakRef, items are kept", () => {
  vi.stubGlobal("WeakRef", undefined);
  const [list, item] = [createWeakList(), {}];
  addWeakly(list, item);
  expect(liveItems(list)).toEqual([item]);
});
