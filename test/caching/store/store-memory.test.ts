// @cached holds a key in memory only while calls are using it.
import { cached, cacheTag, invalidate } from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import { advance, asyncServiceWith, fail, flush, isCollected } from "../../support/helpers.js";
import { manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

const inMap = (options) => cached({ store: new Map(), namespace: "n", ttl: 100, ...options });
const weakly = async (promise) => new WeakRef(await promise);

test("it holds no result once its call has returned, after a miss or a hit", async () => {
  const service = asyncServiceWith(inMap(), () => ({}));
  for (const _ of ["miss", "hit"])
    expect(await isCollected(await weakly(service.run()))).toBe(true);
});

test("a key whose refresh has failed is let go when the pause is over", async () => {
  let isDown = false;
  const service = asyncServiceWith(inMap({ staleWhileRevalidate: 5000 }), (key) =>
    isDown && key === "busy" ? fail() : {},
  );
  await service.run("busy");
  await advance(100);
  isDown = true;
  const stale = await weakly(service.run("busy"));
  await advance(1000);
  await service.run("other");
  expect(await isCollected(stale)).toBe(true);
});

test("the end of a load from before an invalidation leaves the newer load shared", async () => {
  const tag = cacheTag("row", { store: new Map() });
  const { call, finish, loads } = manualService(inMap({ tags: () => [tag()] }));
  await call(1);
  await invalidate(tag());
  await call(1);
  await finish("resolve", "old", 0);
  const joined = await call(1);
  await finish("resolve", "new", 1);
  await flush();
  expect([joined.value, loads.length]).toEqual(["new", 2]);
});
