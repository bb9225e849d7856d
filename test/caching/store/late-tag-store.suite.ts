import { cached, cacheTag, invalidate, invalidates, memoize } from "bedeck";
import { expect, test, vi } from "vitest";
import { asyncServiceWith } from "../../support/helpers.js";

function setUp() {
  const app = { store: undefined, loads: 0 };
  const rowTag = cacheTag("row", { store: () => app.store });
  // Making a tag is no use of it.
  const row = rowTag(1);
  const tags = () => [row];
  const reader = (cache) => asyncServiceWith(cache, () => ++app.loads);
  const write = vi.fn();
  return {
    app,
    row,
    write,
    inMemory: reader(memoize({ tags })),
    inStore: reader(cached({ store: () => app.store, namespace: "n", ttl: 60_000, tags })),
    writer: asyncServiceWith(invalidates(tags), write),
  };
}

test("a store that exists only after start-up holds the same tags as one given directly", async () => {
  const { app, inStore, writer } = setUp();
  app.store = new Map();
  const results = [await inStore.run(), await inStore.run()];
  await writer.run();
  results.push(await inStore.run());
  await invalidate(cacheTag("row", { store: app.store })(1));
  expect([...results, await inStore.run()]).toEqual([1, 1, 2, 3]);
});

test("before then, a call fails with the tag's name, and neither loads nor writes", async () => {
  const { app, write, inMemory, writer } = setUp();
  for (const service of [inMemory, writer]) {
    await expect(service.run()).rejects.toThrow('cacheTag("row"): "store" must return an object');
  }
  expect([app.loads, write.mock.calls]).toEqual([0, []]);
  app.store = new Map();
  expect([await inMemory.run(), await inMemory.run()]).toEqual([1, 1]);
});

test("invalidate drops memory even when the store has gone", async () => {
  const { app, row, inMemory } = setUp();
  app.store = new Map();
  await inMemory.run();
  app.store = undefined;
  await expect(invalidate(row)).rejects.toThrow('"store" must return');
  app.store = new Map();
  expect(await inMemory.run()).toBe(2);
});

test.each([
  [() => new Map(), "the same object each time"],
  [() => Object.assign(new Map(), { hget() {} }), "a raw Redis client"],
])("a function that gives no lasting store is refused: %#", async (store, problem) => {
  await expect(invalidate(cacheTag("row", { store })())).rejects.toThrow(problem);
});
