import { cached, storeOf } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  countIterations,
  deferred,
  flush,
  track,
} from "../../support/helpers.js";

beforeEach(() => vi.useFakeTimers());

function settings(options) {
  const errors = [];
  const onError = (error) => errors.push(error.message);
  return {
    errors,
    options: { store: new Map(), namespace: "n", ttl: 60_000, onError, ...options },
  };
}

describe("members that would share stored keys", () => {
  test.each([
    ["one value", (options) => Array(2).fill(cached(options))],
    ["one namespace", (options) => [cached(options), cached(options)]],
  ])("by %s: the second runs uncached, says so once, and still deletes", async (_, make) => {
    const { options, errors } = settings();
    const [first, second] = make(options);
    class Shop {
      @first async user() {
        return "user";
      }
      @second async order() {
        return "order";
      }
    }
    const shop = new Shop();
    const results = [
      await shop.order(1),
      await shop.user(1),
      await shop.order(1),
      await shop.user(1),
    ];
    expect(results).toEqual(["order", "user", "order", "user"]);
    expect(errors).toEqual([
      '@cached on Shop.order: the namespace "n" is also that of an earlier user, so this method runs uncached. Give it its own.',
    ]);
    await storeOf(shop, "order").delete(1);
    expect(options.store.size).toBe(0);
  });

  test("one value is not shared even under one name", async () => {
    const decorator = cached(settings().options);
    const [users, orders] = ["user", "order"].map((result) =>
      asyncServiceWith(decorator, () => result),
    );
    expect([await users.run(1), await orders.run(1)]).toEqual(["user", "order"]);
  });

  test("two classes with one method name are reported, and go on sharing", async () => {
    const { options, errors } = settings();
    class Users {
      @cached(options) async find() {
        return "user";
      }
    }
    class Admins extends Users {}
    class Orders {
      @cached(options) async find() {
        return "order";
      }
    }
    const results = [
      await new Admins().find(),
      await new Orders().find(),
      await new Orders().find(),
    ];
    expect(results).toEqual(["user", "user", "user"]);
    expect(errors).toEqual([
      expect.stringMatching(/^@cached on Orders.find: .* of Users.find, so they share/),
    ]);
  });

  test("a class that is defined anew shares in silence", async () => {
    const { options, errors } = settings();
    const [before, after] = [1, 2].map((result) => asyncServiceWith(cached(options), () => result));
    expect([await before.run(), await after.run(), errors]).toEqual([1, 1, []]);
  });
});

describe("a store that stops answering", () => {
  function setUp() {
    const map = new Map();
    const store = { isFrozen: true };
    for (const name of ["get", "set", "delete"]) {
      store[name] = vi.fn((...args) => (store.isFrozen ? deferred().promise : map[name](...args)));
    }
    let loads = 0;
    const service = asyncServiceWith(cached(settings({ store }).options), () => ++loads);
    /** Makes a call, and tells whether it had to wait. */
    const waits = async (key) => {
      const outcome = track(service.run(key));
      await flush();
      if (outcome.state !== "pending") return false;
      await advance(1000);
      return true;
    };
    return { store, service, waits };
  }

  test("is waited for three times, probed once a second, and used again when it answers", async () => {
    const { store, service, waits } = setUp();
    const waited = [];
    for (let call = 0; call < 35; call++) {
      waited.push(await waits(1));
      await advance(100);
    }
    expect([
      waited.lastIndexOf(true),
      store.get.mock.calls.length,
      store.set.mock.calls.length,
    ]).toEqual([2, 6, 0]);
    store.isFrozen = false;
    await advance(1000);
    await waits(1);
    expect(await service.run(1)).toBe(await service.run(1));
    expect(vi.getTimerCount()).toBe(0);
  });

  test("counts only timeouts in a row", async () => {
    const { store, waits } = setUp();
    const waited = [];
    for (const isFrozen of [true, true, false, true, true, true, true]) {
      store.isFrozen = isFrozen;
      waited.push(await waits(waited.length));
    }
    expect(waited).toEqual([true, true, false, true, true, true, false]);
  });

  test("gains nothing by answers that come too late", async () => {
    const { store, waits } = setUp();
    store.get.mockImplementation(() => new Promise((resolve) => setTimeout(resolve, 1001)));
    const waited = [];
    for (const key of [1, 2, 3, 4]) {
      waited.push(await waits(key));
      await advance(1);
    }
    expect(waited).toEqual([true, true, true, false]);
  });

  test("is not given the result of a load that began before it stopped", async () => {
    const slowLoad = deferred();
    const get = vi.fn(() => deferred().promise).mockReturnValueOnce(undefined);
    const store = { get, set: vi.fn(), delete() {} };
    const service = asyncServiceWith(cached(settings({ store }).options), (key) =>
      key === "slow" ? slowLoad.promise : key,
    );
    const outcomes = ["slow", 1, 2, 3].map((key) => track(service.run(key)));
    await advance(1000);
    slowLoad.resolve("done");
    await flush();
    expect([outcomes[0].value, store.set.mock.calls]).toEqual(["done", []]);
  });

  test("is still asked to delete", async () => {
    const { store, service, waits } = setUp();
    for (const key of [1, 2, 3]) await waits(key);
    const outcome = track(storeOf(service, "run").delete(1));
    await advance(1000);
    expect([store.delete.mock.calls.length, outcome.state]).toEqual([1, "rejected"]);
  });
});

test("a set that answers false is reported", async () => {
  const { options, errors } = settings({
    store: { get() {}, set: async () => false, delete() {} },
  });
  expect([await asyncServiceWith(cached(options), () => 1).run(), errors]).toEqual([
    1,
    ["the store's set answered false."],
  ]);
});

test.each([
  [{ rows: [{ at: new Date(0) }] }, "Date"],
  [new Map(), "Map"],
  [{ rows: [Object.create(null), undefined, "text"], missing: undefined }, undefined],
])("a codec that gives back other classes for %o is reported once", async (result, lost) => {
  const { options, errors } = settings({ codec: { stringify: JSON.stringify, parse: JSON.parse } });
  const service = asyncServiceWith(cached(options), (key) => (key ? result : "plain"));
  for (const key of [0, 1, 2]) await service.run(key);
  expect(errors).toEqual(
    lost ? [expect.stringContaining(`does not give back an instance of ${lost},`)] : [],
  );
});

test("with hashKeys, keys are short ASCII, and a collision is a miss", async () => {
  const { options, errors } = settings({ hashKeys: true });
  const service = asyncServiceWith(cached(options), (key) => key);
  const keys = Array.from({ length: 500 }, (_, index) => `${"é ".repeat(200)}${index}`);
  for (const key of keys) await service.run(key);
  const names = [...options.store.keys()];
  expect(names.filter((name) => /^bedeck:2:[0-9a-f]{32}$/.test(name))).toHaveLength(500);
  options.store.set(names[0], options.store.get(names[1]));
  expect([await service.run(keys[0]), errors.length]).toEqual([keys[0], 1]);
  await storeOf(service, "run").delete(keys[0]);
  expect(options.store.has(names[0])).toBe(false);
});

test("a ttl function sets the store's own lifetime, which must be finite", async () => {
  const { options, errors } = settings({ ttl: (ms) => ms, staleIfError: 5 });
  const set = vi.spyOn(options.store, "set");
  const service = asyncServiceWith(
    cached({ ...options, codec: { stringify: String, parse: Number } }),
    (ms) => ms,
  );
  for (const ms of [1.5, Infinity]) await service.run(ms);
  expect(set.mock.calls.map((args) => args[2])).toEqual([7]);
  expect(errors).toEqual([expect.stringContaining('"ttl" must return a finite number')]);
});

test("a delete costs the same however many writes are under way", async () => {
  async function stepsFor(count) {
    const store = { get() {}, set: () => deferred().promise, delete() {} };
    const service = asyncServiceWith(cached(settings({ store }).options), (key) => key);
    for (let key = 0; key < count; key++) track(service.run(key));
    await flush();
    return countIterations(() => storeOf(service, "run").delete(count));
  }
  expect(await stepsFor(1000)).toBe(await stepsFor(100));
});

describe("after the process has stalled for longer than storeTimeout", () => {
  async function stalled(answerAt) {
    const map = new Map();
    const get = vi.fn((key) => map.get(key));
    const { options, errors } = settings({ store: { get, set: map.set.bind(map), delete() {} } });
    let loads = 0;
    const service = asyncServiceWith(cached(options), () => ++loads);
    for (const key of [1, 2, 3]) await service.run(key);
    get.mockImplementation((key) => new Promise((go) => setTimeout(go, answerAt, map.get(key))));
    const outcomes = [1, 2, 3].map((key) => track(service.run(key)));
    const now = performance.now.bind(performance);
    vi.spyOn(performance, "now").mockImplementation(() => now() + 100);
    await advance(1100);
    return { values: outcomes.map(({ value }) => value), errors };
  }

  test("answers that were waiting to be read are hits", async () => {
    expect(await stalled(1001)).toEqual({ values: [1, 2, 3], errors: [] });
  });

  test("a store that is silent is given only the lost time again", async () => {
    expect((await stalled(5000)).values).toEqual([4, 5, 6]);
  });
});

test("a write that outlasts a later write and a delete does not bring its value back", async () => {
  const [entries, slow] = [new Map(), deferred()];
  const waits = [slow.promise];
  const store = {
    get: (key) => entries.get(key),
    set: async (key, text) => (await waits.shift(), entries.set(key, text)),
    delete: (key) => entries.delete(key),
  };
  const decorator = cached({ store, namespace: "n", ttl: 60_000, onError() {} });
  const service = asyncServiceWith(decorator, () => "result");
  void service.run();
  await advance(1000);
  await service.run();
  await storeOf(service, "run").delete();
  slow.resolve();
  await flush();
  expect(entries.size).toBe(0);
});
