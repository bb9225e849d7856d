import { timeout, TimeoutError } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { advance, httpError, listenersOn, muteConsole, track } from "../../support/helpers.js";
import { bothCaches, manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

const timedOut = new DOMException("late", "TimeoutError");

function deadline(ms) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(timedOut), ms);
  return controller.signal;
}

describe.each(bothCaches)("$name", ({ make }) => {
  describe.each([
    ["a @timeout above", (options) => manualService(timeout(100), make(options)), () => []],
    ["each caller's own signal", (options) => manualService(make(options)), () => [deadline(100)]],
  ])("with a deadline from %s", (_, setUp, signal) => {
    test("a hung load takes callers until the deadline, and none after", async () => {
      const { call, finish, loads } = setUp();
      const first = await call(1, ...signal());
      await advance(99);
      await call(1, ...signal());
      expect(loads).toHaveLength(1);
      await advance(1);
      const third = await call(1, ...signal());
      await finish("resolve", "second load");
      expect([first.error.name, third.value, loads.length]).toEqual([
        "TimeoutError",
        "second load",
        2,
      ]);
    });

    test("each further load is given twice as long, up to 16 times", async () => {
      const { call, loads } = setUp();
      const starts = [];
      for (let now = 0; now <= 6300; now += 50) {
        await call(1, ...signal());
        if (loads.length > starts.length) starts.push(now);
        await advance(50);
      }
      expect(starts).toEqual([0, 100, 300, 700, 1500, 3100, 4700, 6300]);
    });

    test.each([
      ["is kept", [0], 0],
      ["gives way to a newer one", [0, 1], 1],
      ["does not replace a newer one", [1, 0], 1],
    ])("a late result %s", async (_, order, expected) => {
      const { call, finish } = setUp();
      await call(1, ...signal());
      await advance(100);
      await call(1, ...signal());
      for (const index of order) await finish("resolve", index, index);
      expect((await call(1)).value).toBe(expected);
    });

    test.each([
      ["newer", 1, 0],
      ["older", 0, 1],
    ])("when the %s of two loads fails, the other one is still kept", async (_, failed, other) => {
      const { call, finish, loads } = setUp();
      await call(1, ...signal());
      await advance(100);
      await call(1, ...signal());
      await advance(200);
      await finish("reject", httpError(500), failed);
      await finish("resolve", "kept", other);
      expect([(await call(1)).value, loads.length]).toEqual(["kept", 2]);
    });

    test("nobody joins a load that has failed while an older one hangs", async () => {
      const { call, finish } = setUp();
      await call(1, ...signal());
      await advance(100);
      await call(1, ...signal());
      await finish("reject", httpError(500));
      const third = await call(1, ...signal());
      await finish("resolve", "third");
      expect(third.value).toBe("third");
    });

    test("the first load is kept even after many more have begun", async () => {
      const { call, finish, loads } = setUp();
      while (loads.length < 20) {
        await call(1, ...signal());
        await advance(1600);
      }
      await finish("resolve", "slow", 0);
      expect((await call(1)).value).toBe("slow");
    });

    test("a late result does not undo a newer 404", async () => {
      const { call, finish } = setUp();
      await call(1, ...signal());
      await advance(100);
      await call(1, ...signal());
      await finish("reject", httpError(404), 1);
      await finish("resolve", "deleted since", 0);
      expect((await call(1)).state).toBe("pending");
    });

    test("with a ttl of 0 there is still only one load", async () => {
      const { call, loads } = setUp({ ttl: 0 });
      await call(1, ...signal());
      await advance(10_000);
      await call(1, ...signal());
      expect(loads).toHaveLength(1);
    });
  });

  test("a cancel, or a deadline that had passed before the call, ends no load's sharing", async () => {
    const { call, loads } = manualService(make());
    const controller = new AbortController();
    await call(1, controller.signal);
    controller.abort();
    await call(1, AbortSignal.abort(timedOut));
    await call(1);
    expect(loads).toHaveLength(1);
  });

  test("a @timeout below fails the load for all who share it", async () => {
    const { call } = manualService(make(), timeout(100));
    const outcomes = [await call(1), await call(1)];
    await advance(100);
    expect(outcomes.map(({ error }) => error instanceof TimeoutError)).toEqual([true, true]);
  });

  describe("a background refresh", () => {
    async function stale(options) {
      const manual = manualService(make({ staleWhileRevalidate: 5000, ...options }));
      await manual.fill("old");
      await advance(100);
      return manual;
    }

    test.each([
      ["an argument", (signal) => signal, (argument) => argument],
      ["a property", (signal) => ({ signal }), (argument) => argument.signal],
    ])("follows its caller's signal, as %s, only for a timeout", async (_, wrap, unwrap) => {
      for (const reason of [undefined, timedOut]) {
        const { call, loads } = await stale();
        const controller = new AbortController();
        await call(1, wrap(controller.signal));
        controller.abort(reason);
        expect(unwrap(loads[1].args[1]).reason).toBe(reason);
      }
    });

    test("leaves no listener", async () => {
      const { call, finish } = await stale();
      const { signal } = new AbortController();
      await call(1, signal);
      await finish("reject", new Error("down"));
      expect(listenersOn(signal)).toBe(0);
    });

    test("takes no callers past the stale window", async () => {
      const { call, finish, loads } = await stale();
      await call(1);
      await advance(5000);
      const late = await call(1);
      await finish("resolve", "own");
      expect([late.value, loads.length, vi.getTimerCount()]).toEqual(["own", 3, 0]);
    });

    test.each([404, 410])("that gets a %i drops the stale result", async (status) => {
      const { call, finish } = await stale();
      await call(1);
      await finish("reject", httpError(status));
      expect((await call(1)).state).toBe("pending");
    });

    test("is given to waitUntil, and its failure to onError alone", async () => {
      const [refreshes, onError, warn] = [[], vi.fn(), muteConsole("warn")];
      const error = new Error("down");
      const waitUntil = (promise) => refreshes.push(track(promise));
      for (const options of [{ waitUntil, onError }, { waitUntil }]) {
        const { call, finish } = await stale(options);
        await call(1);
        expect(refreshes.at(-1).state).toBe("pending");
        await finish("reject", error);
      }
      expect(refreshes.map(({ state }) => state)).toEqual(["resolved", "resolved"]);
      expect([onError.mock.calls, warn.mock.calls]).toEqual([[[error]], []]);
    });
  });
});

test("a result that never expires has only one load, however long it hangs", async () => {
  const { call, loads } = manualService(timeout(100), bothCaches[0].make({ ttl: undefined }));
  await call(1);
  await advance(10_000);
  await call(1, deadline(1));
  await advance(10);
  await call(1);
  expect(loads).toHaveLength(1);
});

test("callers whose time ran out while the store hung still share one load", async () => {
  const store = { get: () => new Promise(() => {}), set() {}, delete() {} };
  const { call, loads } = manualService(timeout(50), bothCaches[1].make({ store, onError() {} }));
  for (let caller = 0; caller < 10; caller++) {
    await call(1);
    await advance(100);
  }
  expect(loads).toHaveLength(1);
});
