import { cacheOf, cacheTag, invalidate, memoize } from "bedeck";
import { expect, test, vi } from "vitest";
import { heapUsed, heavyTest, isCollected, serviceWith } from "../../support/helpers.js";

const tag = cacheTag("row");

class Rows {
  loads = 0;
  @memoize({ tags: (id) => [tag(id)] }) load(_id) {
    return ++this.loads;
  }
}

const filled = (id, rows = new Rows()) => (rows.load(id), rows);

test.each([1000, 10_000])("among %i instances, an invalidation looks only at its own", (count) => {
  const all = Array.from({ length: count }, (_, id) => filled(`${count} ${id}`));
  const deref = vi.spyOn(WeakRef.prototype, "deref");
  void invalidate(tag(`${count} 7`));
  expect([deref.mock.calls.length, all[7].load(`${count} 7`), all[8].load(`${count} 8`)]).toEqual([
    1, 2, 1,
  ]);
});

/** Whether the process still lists any cache under the tag of this row. */
const isListed = (id) => globalThis[Symbol.for("bedeck.tagIndexes.2")].has(`"row","${id}"`);

test("a cache that gives up a tag leaves it to the others, and the last one unlists it", async () => {
  const [one, other] = [filled("both"), filled("both")];
  cacheOf(one, "load").clear();
  await invalidate(tag("both"));
  expect([other.load("both"), isListed("both")]).toEqual([2, true]);
  cacheOf(other, "load").clear();
  expect(isListed("both")).toBe(false);
});

test("a result that is loaded again watches its tag only once", () => {
  vi.useFakeTimers();
  const service = serviceWith(memoize({ ttl: 10, tags: () => [tag("again")] }), () => ({}));
  service.run();
  vi.advanceTimersByTime(10);
  service.run();
  cacheOf(service, "run").clear();
  expect(isListed("again")).toBe(false);
});

test("a collected instance is unlisted", async () => {
  filled("collected");
  expect(isListed("collected")).toBe(true);
  await vi.waitFor(async () => {
    await heapUsed();
    expect(isListed("collected")).toBe(false);
  }, 2000);
});

test("a tag keeps no instance's results alive, and can be dropped after they have gone", async () => {
  const service = () => serviceWith(memoize({ tags: () => [tag("gone")] }), () => ({}));
  const reference = new WeakRef(service().run());
  expect(await isCollected(reference)).toBe(true);
  await expect(invalidate(tag("gone"))).resolves.toBeUndefined();
});

heavyTest(
  "the tags of collected instances take no memory, though nobody invalidates them",
  async () => {
    const before = await heapUsed();
    for (let id = 0; id < 50_000; id++) filled(id);
    await vi.waitFor(async () => expect((await heapUsed()) - before).toBeLessThan(3e6), 30_000);
  },
);

test.each(["WeakRef", "FinalizationRegistry"])("tags work without %s", async (name) => {
  vi.stubGlobal(name, undefined);
  const rows = filled(name);
  await invalidate(tag(name));
  expect([rows.load(name), rows.load(name)]).toEqual([2, 2]);
});
