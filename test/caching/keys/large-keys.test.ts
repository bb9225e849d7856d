import { cached } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { asyncServiceWith, fail } from "../../support/helpers.js";
import { bothCaches } from "../both-caches.js";
import { counter } from "../counter.js";

const unread = (holder, key) => Object.defineProperty(holder, key, { get: () => fail() });

describe.each(bothCaches)("$name", ({ make }) => {
  function setUp() {
    let loads = 0;
    const onError = vi.fn();
    const service = asyncServiceWith(make({ ttl: 60_000, onError }), () => ++loads);
    const twice = async (value) => [await service.run(value), await service.run(value)];
    return { twice, reports: () => onError.mock.calls.map(([error]) => error.message) };
  }

  test("an array that is too long is reported once, before its items are read", async () => {
    const { twice, reports } = setUp();
    const rows = Object.assign([unread({}, "id")], { 250_000: 1 });
    expect(await twice(rows)).toEqual([1, 2]);
    expect(reports()).toEqual([expect.stringContaining("over 250000 values runs uncached")]);
  });

  test("a Set that is too large is reported before it is listed", async () => {
    const { twice, reports } = setUp();
    const set = Object.defineProperty(unread(new Set(), Symbol.iterator), "size", {
      value: 250_001,
    });
    expect([await twice(set), reports().length]).toEqual([[1, 2], 1]);
  });

  test("rows that repeat a long string are refused before any text is made", async () => {
    const { twice, reports } = setUp();
    const text = "x".repeat(50_000);
    const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, text }));
    const stringify = vi.spyOn(JSON, "stringify");
    expect(await twice(rows)).toEqual([1, 2]);
    expect(stringify.mock.calls.some(([value]) => value === text)).toBe(false);
    expect(reports()).toEqual([expect.stringContaining("over 16000000 characters")]);
  });

  test("a record with too many keys is listed once, and cached again once emptied", async () => {
    const { twice, reports } = setUp();
    const record = { ...Array(250_002).fill(0) };
    const ownKeys = vi.fn(Reflect.ownKeys);
    const watched = new Proxy(record, { ownKeys });
    expect([await twice(watched), ownKeys.mock.calls.length, reports().length]).toEqual([
      [1, 2],
      1,
      1,
    ]);
    for (const key in record) delete record[key];
    expect(await twice(watched)).toEqual([3, 3]);
  });

  test("a long array that is nearly empty is cached", async () => {
    const { twice, reports } = setUp();
    expect([await twice(Object.assign([], { 900_000: 1 })), reports()]).toEqual([[1, 1], []]);
  });

  test("a getter that throws is left to the method, and not reported", async () => {
    const { twice, reports } = setUp();
    expect([await twice(unread({}, "id")), reports()]).toEqual([[1, 2], []]);
  });
});

test("in cyclic data, instances are still told apart by identity, and by their places", () => {
  const [one, other] = [new WeakMap(), new WeakMap()];
  const service = counter();
  const run = (...items) => service.run(Object.assign(items, { self: items }));
  expect([
    run(one, other, one),
    run(one, other, other),
    run(other, one, other),
    run(one, other, one),
  ]).toEqual([1, 2, 3, 1]);
});

test("the stored key of data with two cycles numbers them in order", async () => {
  const store = new Map();
  const [first, second] = [[], []].map((list) => (list.push(list), list));
  await asyncServiceWith(cached({ store, namespace: "n", ttl: 1000 }), () => 1).run(first, second);
  expect([...store.keys()]).toEqual(['bedeck:1:"n":^0Array(^0);^1Array(^1);Call(undefined,#0,#1)']);
});

describe("a hit on an order whose lines", () => {
  function readsFor(count, linksOf) {
    let reads = 0;
    const counted = () => Object.defineProperty({}, "id", { get: () => void reads++ });
    const order = Object.assign(counted(), { lines: Array.from({ length: count }, counted) });
    for (const line of order.lines) Object.assign(line, linksOf(order));
    const service = counter();
    service.run(order);
    reads = 0;
    expect(service.run(order)).toBe(1);
    return reads;
  }

  test("refer back to it reads each object once", () => {
    expect([5, 50].map((count) => readsFor(count, (order) => ({ order })))).toEqual([6, 51]);
  });

  test("all refer to each other reads only a few more than there are", () => {
    for (const count of [8, 80]) {
      expect(readsFor(count, ({ lines }) => ({ ...lines }))).toBeLessThan(count + 50);
    }
  });
});

test("cycles that lead back to different objects are different keys", () => {
  const service = counter();
  const run = (target) => {
    const outer = { inner: { leaf: {} } };
    outer.inner.leaf.up = target(outer);
    return service.run(outer);
  };
  expect([(outer) => outer, (outer) => outer.inner, (outer) => outer].map(run)).toEqual([1, 2, 1]);
});

test.each([
  ["one long string", () => ["x".repeat(16_000_001)]],
  ["strings that are too long together", () => Array(3).fill("x".repeat(6_000_000))],
  ["a string that escapes make too long", () => ['"'.repeat(9_000_000)]],
  ["such a string in an object", () => [{ text: '"'.repeat(9_000_000) }]],
])("@cached runs a call with %s uncached, and says so once", async (_, make) => {
  const [store, onError, args] = [new Map(), vi.fn(), make()];
  const service = asyncServiceWith(cached({ store, namespace: "n", ttl: 1000, onError }), () => 1);
  expect([await service.run(...args), await service.run(...args), store.size]).toEqual([1, 1, 0]);
  expect(onError.mock.calls.map(String)).toEqual([expect.stringContaining("16000000 characters")]);
});
