import { cached, cacheTag } from "bedeck";
import * as devalue from "devalue";
import { beforeEach, expect, test, vi } from "vitest";
import { asyncServiceWith, fail } from "../support/helpers.js";
import format1 from "./format-1.json" with { type: "json" };
import format2 from "./format-2.json" with { type: "json" };

// The fixtures are what stores hold in the wild. They are never edited: a new format gets a new file.
const cyclic = { id: 1 };
cyclic.self = cyclic;
const calls = [
  { args: ["42"], result: { name: "Ada", tags: [1, null] } },
  { args: [], result: undefined },
  { args: [1, -0, 2n, NaN, true, null, undefined, 'a"b\n'], result: 1, partition: () => "acme" },
  { args: [{ sort: { b: 1, a: 1 }, ids: [1], again: [1] }, cyclic], result: 2, partition: () => 7 },
  {
    args: [
      new Date(5),
      new Map([["a", 1]]),
      new Set([1]),
      new URL("a:b"),
      new URLSearchParams("a=1"),
      Object.create(null),
      Array(2),
    ],
    result: 3,
  },
  { args: [{ id: 9 }], result: new Date(5), key: (user) => user.id, codec: devalue },
];

const callOn = (store, { args, result: _, ...options }, body) =>
  asyncServiceWith(
    cached({ store, namespace: "users.byId", ttl: 1000, onError: fail, ...options }),
    body,
  ).run(...args);

beforeEach(() => {
  vi.useFakeTimers({ now: 1_700_000_000_000 });
});

test("all that format 1 wrote is read", async () => {
  const store = new Map(format1);
  for (const call of calls) expect(await callOn(store, call, () => fail())).toEqual(call.result);
});

test("format 1 is what is written", async () => {
  const store = new Map();
  for (const call of calls) await callOn(store, call, () => call.result);
  expect([...store]).toEqual(format1);
});

class Id {
  toJSON() {
    return "a1";
  }
}

function callsOfFormat2(store) {
  const userTag = cacheTag("user", { store });
  return [
    { args: ["42"], result: { name: "Ada" }, tags: (id) => [userTag(id), userTag()] },
    { args: ["token"], result: 250, ttl: (result) => result },
    { args: [{ id: new Id() }], result: 1, byValue: [Buffer, Id] },
    { args: ["long"], result: new Date(5), hashKeys: true, codec: devalue },
  ];
}

test("all that format 2 wrote is read", async () => {
  const store = new Map(format2);
  for (const call of callsOfFormat2(store)) {
    expect(await callOn(store, call, () => fail())).toEqual(call.result);
  }
});

test("format 2 is what the newer options write", async () => {
  let draws = 0;
  vi.spyOn(crypto, "getRandomValues").mockImplementation((array) => array.fill(++draws));
  const store = new Map();
  for (const call of callsOfFormat2(store)) await callOn(store, call, () => call.result);
  expect([...store]).toEqual(format2);
});
