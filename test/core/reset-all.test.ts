import * as bedeck from "bedeck";
import { cached, memoize, resetAll } from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import { manualService } from "../caching/both-caches.js";
import {
  advance,
  asyncServiceWith,
  deferred,
  fail,
  heavyTest,
  isCollected,
  serviceWith,
  track,
} from "../support/helpers.js";

beforeEach(() => vi.useFakeTimers());

test.each([
  ["memoize", memoize, () => {}],
  ["a shared memoize", memoize({ shared: true }), () => {}],
  ["once", bedeck.once, () => {}],
  ["circuitBreaker", bedeck.circuitBreaker({ failures: 1 }), () => fail()],
  [
    "a partitioned rateLimit",
    bedeck.rateLimit({ max: 1, window: 60_000, partition: () => 1 }),
    () => {},
  ],
  ["a grouped concurrency", bedeck.concurrency(1, { group: true }), () => deferred().promise],
  ["throttle", bedeck.throttle(60_000), () => {}],
])(
  "after a reset, %s lets a call through that it would have kept back",
  async (_, decorator, implementation) => {
    const body = vi.fn(implementation);
    const service = asyncServiceWith(decorator, body);
    const runs = async () => (track(service.run()), await advance(0), body.mock.calls.length);
    expect([await runs(), await runs()]).toEqual([1, 1]);
    resetAll();
    expect([await runs(), await runs()]).toEqual([2, 2]);
  },
);

test("it reaches static members, handles made before, and the state of a user's decorator", () => {
  const stateOf = bedeck.perInstance(() => ({}));
  class Rates {
    static loads = 0;
    @memoize static load() {
      return ++this.loads;
    }
  }
  const [handle, state] = [bedeck.cacheOf(Rates, "load"), stateOf(Rates)];
  Rates.load();
  resetAll();
  expect([handle.size, Rates.load(), handle.size, stateOf(Rates) === state]).toEqual([
    0,
    2,
    1,
    false,
  ]);
});

test.each([
  ["memoize", () => memoize],
  ["once", () => bedeck.once],
  ["cached", () => cached({ store: new Map(), namespace: "n", ttl: 1000 })],
])("a load of %s from before it answers its callers, and fills nothing", async (_, make) => {
  const { call, finish } = manualService(make());
  const early = await call();
  resetAll();
  await finish("resolve", "old");
  expect([early.value, (await call()).state]).toEqual(["old", "pending"]);
});

test("it leaves a store's contents alone, and trusts a store again that had hung", async () => {
  const store = new Map();
  const body = vi.fn(() => "stored");
  const service = asyncServiceWith(
    cached({ store, namespace: "n", ttl: 60_000, onError() {} }),
    body,
  );
  await service.run();
  const get = vi.spyOn(store, "get").mockImplementation(() => deferred().promise);
  for (const key of [1, 2, 3]) track(service.run(key));
  await advance(1000);
  get.mockRestore();
  resetAll();
  expect([await service.run(), body.mock.calls.length]).toEqual(["stored", 4]);
});

heavyTest("it keeps no class alive", async () => {
  const make = () =>
    serviceWith(memoize({ shared: true }), function () {
      return this;
    }).run().constructor;
  expect(await isCollected(new WeakRef(make()))).toBe(true);
});

test("it works where there is no WeakRef", () => {
  vi.stubGlobal("WeakRef", undefined);
  const service = serviceWith(memoize, () => ({}));
  vi.unstubAllGlobals();
  const before = service.run();
  resetAll();
  expect(service.run()).not.toBe(before);
});

test("a call that was still reading its tags fills nothing either", async () => {
  const [store, tag] = [new Map(), bedeck.cacheTag("row", { store: new Map() })];
  const service = asyncServiceWith(
    cached({ store, namespace: "n", ttl: 1000, tags: () => [tag()] }),
    () => 1,
  );
  const call = service.run();
  resetAll();
  expect([await call, store.size]).toEqual([1, 0]);
});
