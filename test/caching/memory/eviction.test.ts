import { cacheOf, memoize } from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import {
  advance,
  httpError,
  isCollected,
  revokedProxy,
  serviceWith,
} from "../../support/helpers.js";
import { manualService } from "../both-caches.js";
import { counter } from "../counter.js";

beforeEach(() => vi.useFakeTimers());

test("serving a stale result counts as a use", async () => {
  const { service, fill, call } = manualService(
    memoize({ ttl: 100, staleWhileRevalidate: 1000, maxSize: 2 }),
  );
  await fill("a", 1);
  await fill("b", 2);
  await advance(100);
  await call(1);
  await fill("c", 3);
  expect([1, 2, 3].map((key) => cacheOf(service, "run").has(key))).toEqual([true, false, true]);
});

test("has is true for a stale result that can still be served", async () => {
  const { service, fill } = manualService(memoize({ ttl: 100, staleIfError: 100 }));
  await fill("a");
  await advance(199);
  expect(cacheOf(service, "run").has(1)).toBe(true);
  await advance(1);
  expect(cacheOf(service, "run").has(1)).toBe(false);
});

test("where lifetimes differ, the least recently used result still goes first", () => {
  const service = counter({ maxSize: 2, ttl: (_, key) => 1000 * key });
  for (const key of [1, 2, 3]) service.run(key);
  expect([1, 2, 3].map((key) => cacheOf(service, "run").has(key))).toEqual([false, true, true]);
});

test("a result with a lifetime of 0 evicts nothing", () => {
  const service = counter({ maxSize: 1, ttl: (_, ms) => ms });
  expect([service.run(1000), service.run(0), service.run(1000)]).toEqual([1, 2, 1]);
});

test("an overtaken load is not asked about, and its 404 drops nothing", async () => {
  const whenResult = vi.fn(() => true);
  const { service, call, finish, fill } = manualService(memoize({ whenResult }));
  for (let load = 0; load < 2; load++) {
    await call(1);
    cacheOf(service, "run").delete(1);
  }
  await fill("new");
  await finish("resolve", "old", 0);
  await finish("reject", httpError(404), 1);
  expect([(await call(1)).value, whenResult.mock.calls]).toEqual(["new", [["new"]]]);
});

test("callers who wait for a promise that was set get its rejection", async () => {
  const { service, call } = manualService(memoize);
  const failure = httpError(503);
  cacheOf(service, "run").set([1], Promise.reject(failure));
  expect((await call(1)).error).toBe(failure);
});

test("a later change to the arguments of set does not move its result", () => {
  const service = counter();
  const args = ["a", "b"];
  cacheOf(service, "run").set(args, "set");
  args[1] = "c";
  expect([service.run("a", "b"), service.run("a", "c")]).toEqual(["set", 1]);
});

test("a call whose key cannot be made is in no cache, and deletes no other call's result", () => {
  const service = counter({ key: (given) => given });
  const unreadable = revokedProxy();
  service.run(undefined);
  service.run(1);
  const cache = cacheOf(service, "run");
  expect([cache.has(unreadable), cache.delete(unreadable), cache.size]).toEqual([false, false, 2]);
});

test("under maxSize, a long-lived result neither shields expired ones nor is evicted for them", async () => {
  const service = serviceWith(memoize({ maxSize: 3, ttl: (_, ms) => ms }), () => ({}));
  const lasting = service.run(1e9);
  const brief = [1, 2].map((ms) => new WeakRef(service.run(ms)));
  vi.advanceTimersByTime(2);
  service.run(3);
  expect(await Promise.all(brief.map(isCollected))).toEqual([true, true]);
  expect(service.run(1e9)).toBe(lasting);
});
