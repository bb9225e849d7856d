import { cacheOf, fallback, memoize } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { fail, httpError } from "../../support/helpers.js";
import { bothCaches, manualService } from "../both-caches.js";

describe.each(bothCaches)("$name", ({ name, make }) => {
  const isFresh = (_id, how) => how === "fresh";
  const cache = (options) => make({ ttl: 60_000, key: (id) => id, bypass: isFresh, ...options });

  test("a bypassed call does not read, join or fill the cache", async () => {
    const { call, finish } = manualService(cache());
    const outcomes = [await call(1), await call(1, "fresh")];
    await finish("resolve", "shared", 0);
    await finish("resolve", "own", 1);
    outcomes.push(await call(1, "fresh"));
    await finish("resolve", "own again");
    outcomes.push(await call(1));
    expect(outcomes.map(({ value }) => value)).toEqual(["shared", "own", "own again", "shared"]);
  });

  test("bypass is asked first, with this and the arguments, and is no lookup", async () => {
    const [other, bypass] = [vi.fn(), vi.fn(() => true)];
    const others = { key: other, partition: other, tags: other, onLookup: other };
    const { service, call, loads } = manualService(cache({ bypass, ...others }));
    await call(1, 2);
    expect([bypass.mock.calls, bypass.mock.contexts]).toEqual([[[1, 2]], [service]]);
    expect([loads.length, other.mock.calls]).toEqual([1, []]);
  });

  test.each([
    [() => fail(), "failed"],
    [async () => fail(), `@${name} on Service.run: "bypass" must return true or false`],
  ])("one that cannot answer fails the call", async (bypass, message) => {
    const { call, loads } = manualService(cache({ bypass }));
    expect([(await call(1)).error.message, loads]).toEqual([expect.stringContaining(message), []]);
  });

  test("a fallback that answers a bypassed call costs no other load its place", async () => {
    const { call, finish } = manualService(
      cache(),
      fallback(() => null),
    );
    await call(1);
    const bypassed = await call(1, "fresh");
    await finish("reject", httpError(503), 1);
    await finish("resolve", "row", 0);
    expect([bypassed.value, (await call(1)).value]).toEqual([null, "row"]);
  });
});

test("a synchronous method of one parameter is bypassed, and its handle is not", () => {
  class Rows {
    isEditing = false;
    @memoize({
      bypass() {
        return this.isEditing;
      },
    })
    load(_id) {
      return {};
    }
  }
  const rows = new Rows();
  const kept = rows.load(1);
  rows.isEditing = true;
  expect([rows.load(1) === kept, cacheOf(rows, "load").delete(1)]).toEqual([false, true]);
});
