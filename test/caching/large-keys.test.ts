import { cached } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { asyncServiceWith, fail } from "../support/helpers.js";
import { bothCaches } from "./both-caches.js";
import { counter } from "./counter.js";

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
