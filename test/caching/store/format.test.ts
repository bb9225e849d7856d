import { beforeEach, expect, test, vi } from "vitest";
import { fail } from "../../support/helpers.js";
import format1 from "../format-1.json" with { type: "json" };
import format2 from "../format-2.json" with { type: "json" };
import { callOn, calls, callsOfFormat2 } from "../format-calls.js";

// The fixtures are what stores hold in the wild. They are never edited: a new format gets a new file.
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
