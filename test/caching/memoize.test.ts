import { bound, cacheOf, invalidates, logged, memoize } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import {
  asyncServiceWith,
  fail,
  flush,
  heapUsed,
  heavyTest,
  isCollected,
  manualBody,
  serviceWith,
  sibling,
  track,
} from "../support/helpers.js";
import { counter } from "./counter.js";

test("two instances with different fields get two results", () => {
  class Cart {
    constructor(items) {
      this.items = items;
    }
    @memoize get total() {
      return { count: this.items.length };
    }
  }
  const [small, big] = [new Cart([1]), new Cart([1, 2])];
  expect([small.total, big.total]).toEqual([{ count: 1 }, { count: 2 }]);
  expect(small.total).toBe(small.total);
});

test("classes that a minifier gave one name share nothing", () => {
  const named = (result) =>
    class e {
      @memoize({ shared: true }) e() {
        return result;
      }
    };
  expect([new (named(1))().e(), new (named(2))().e()]).toEqual([1, 2]);
});

test("a throw is not kept", () => {
  const service = serviceWith(
    memoize,
    vi
      .fn()
      .mockImplementationOnce(() => fail())
      .mockReturnValue("fine"),
  );
  expect(() => service.run()).toThrow("failed");
  expect([cacheOf(service, "run").has(), service.run()]).toEqual([false, "fine"]);
});

test("a method may call itself, with other arguments or the same", () => {
  const fibonacci = serviceWith(memoize, function (n) {
    return n < 2 ? n : this.run(n - 1) + this.run(n - 2);
  });
  expect(fibonacci.run(70)).toBe(190392490709135);
  let depth = 0;
  const again = serviceWith(memoize, function () {
    return depth++ === 0 ? `outer ${this.run()}` : "inner";
  });
  expect([again.run(), again.run()]).toEqual(["outer inner", "outer inner"]);
});

test.each(["delete", "clear"])("a result is not kept if its own body called %s", (how) => {
  let loads = 0;
  const service = serviceWith(memoize, function () {
    cacheOf(this, "run")[how]();
    return ++loads;
  });
  expect([service.run(), service.run(), cacheOf(service, "run").size]).toEqual([1, 2, 0]);
});

test.each(["delete", "clear"])("a result is not kept if whenResult called %s", (how) => {
  const service = counter({
    maxSize: 1,
    whenResult() {
      cacheOf(this, "run")[how]();
      return true;
    },
  });
  expect([service.run(), service.run(), cacheOf(service, "run").size]).toEqual([1, 2, 0]);
});

test.each(["delete", "clear"])("staleIfError has nothing to serve after %s", async (how) => {
  vi.useFakeTimers();
  const body = manualBody();
  const service = asyncServiceWith(memoize({ ttl: 10, staleIfError: 10 }), body);
  cacheOf(service, "run").set([], "old");
  vi.advanceTimersByTime(10);
  const pending = service.run();
  cacheOf(service, "run")[how]();
  body.calls[0].reject(new Error("down"));
  await expect(pending).rejects.toThrow("down");
});

test("works when called without its instance", () => {
  const { run } = counter();
  expect([run(1), run(1), run(2)]).toEqual([1, 1, 2]);
});

test("maxSize evicts the least recently used", () => {
  const service = counter({ maxSize: 2 });
  expect(["a", "b", "a", "c", "a", "b"].map((key) => service.run(key))).toEqual([1, 2, 1, 3, 1, 4]);
});

test("loads under way neither evict nor are evicted", async () => {
  const body = manualBody();
  const service = asyncServiceWith(memoize({ maxSize: 1 }), body);
  cacheOf(service, "run").set(["kept"], Promise.resolve("kept"));
  await flush();
  for (const key of ["a", "b", "a", "b"]) track(service.run(key));
  for (const call of body.calls) call.reject(new Error("down"));
  await flush();
  expect([await service.run("kept"), body.calls.length]).toEqual(["kept", 2]);
});

test("the stale windows work on a synchronous method, and need a ttl", () => {
  vi.useFakeTimers();
  const revalidating = counter({ ttl: 10, staleWhileRevalidate: 10 });
  const failing = serviceWith(
    memoize({ ttl: 10, staleIfError: 10 }),
    vi.fn(() => fail()).mockReturnValueOnce("old"),
  );
  revalidating.run();
  failing.run();
  vi.advanceTimersByTime(10);
  expect([revalidating.run(), revalidating.run(), failing.run(), vi.getTimerCount()]).toEqual([
    1,
    2,
    "old",
    0,
  ]);
  expect(() => counter({ staleIfError: 1 })).toThrow('follow a "ttl"');
});

describe("cacheOf", () => {
  test("reads and changes one instance's cache", () => {
    const service = counter();
    const cache = cacheOf(service, "run");
    service.run({ id: 1 });
    cache.set([2], "set");
    expect([
      cache.has({ id: 1 }),
      cache.has(3),
      service.run(2),
      cache.size,
      cacheOf(sibling(service), "run").size,
    ]).toEqual([true, false, "set", 2, 0]);
    expect([cache.delete({ id: 1 }), cache.delete({ id: 1 }), cache.size]).toEqual([
      true,
      false,
      1,
    ]);
    cache.clear();
    expect([cache.has(2), cache.size, service.run(2)]).toEqual([false, 0, 2]);
  });

  test("reaches the current partition, but clears and counts all", () => {
    const service = counter({
      partition() {
        return this.tenant;
      },
    });
    const cache = cacheOf(service, "run");
    service.tenant = "a";
    cache.set([1], "for a");
    service.tenant = "b";
    expect([cache.has(1), cache.delete(1), service.run(1), cache.size]).toEqual([
      false,
      false,
      1,
      2,
    ]);
    cache.clear();
    expect(cache.size).toBe(0);
  });

  test("set takes a promise, overrides a pending load, and does not keep a rejection", async () => {
    const body = manualBody();
    const service = serviceWith(memoize, body);
    const cache = cacheOf(service, "run");
    track(service.run(1));
    cache.set([1], Promise.resolve("set"));
    cache.set([2], Promise.reject(new Error("down")));
    body.calls[0].resolve("old");
    await flush();
    expect([await service.run(1), cache.has(2), cache.size]).toEqual(["set", false, 1]);
    expect(() => cache.set(1, 1)).toThrow("set takes the arguments as an array");
  });

  test("does not count what has expired, and ignores what cannot be keyed", () => {
    vi.useFakeTimers();
    const cache = cacheOf(counter({ ttl: 10 }), "run");
    const unreadable = {
      get id() {
        return fail();
      },
    };
    cache.set([1], 1);
    cache.set([2], 1);
    cache.set([unreadable], 1);
    expect([cache.has(unreadable), cache.delete(unreadable), cache.size]).toEqual([
      false,
      false,
      2,
    ]);
    vi.advanceTimersByTime(10);
    expect([cache.has(1), cache.delete(1), cache.size]).toEqual([false, false, 0]);
  });

  test("sees through other decorators, and reaches getters, statics and overridden members", () => {
    let loads = 0;
    class Parent {
      @memoize static table() {
        return ++loads;
      }
      @logged({ sink() {} }) @memoize get total() {
        return ++loads;
      }
      @bound @logged({ sink() {} }) @memoize load() {
        return ++loads;
      }
    }
    class Child extends Parent {
      @memoize load() {
        return super.load();
      }
    }
    const child = new Child();
    const readAll = () => [Child.table(), child.total, child.load()];
    expect([readAll(), readAll()]).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
    cacheOf(Child, "table").clear();
    cacheOf(child, "total").delete();
    cacheOf(child, "load").delete();
    expect(readAll()).toEqual([4, 5, 6]);
    cacheOf(child, "load").clear();
    expect(child.load()).toBe(7);
  });

  test("refuses a member without @memoize", () => {
    expect(() => cacheOf(counter(), "toString")).toThrow(
      new TypeError(
        "cacheOf: Service.toString has no @memoize. Add it, or check the name. A spy or a foreign wrapper can also hide it.",
      ),
    );
  });
});

describe("@invalidates", () => {
  class Users {
    loads = 0;
    @memoize load(_id) {
      return ++this.loads;
    }
    @invalidates("load", function (user) {
      return this.loads < 0 ? "id" : [user.id];
    })
    save(user, body) {
      return body?.(user);
    }
    @invalidates("load") reset() {}
    @invalidates("lod") typo(body) {
      body();
    }
  }
  const filled = () => {
    const users = new Users();
    users.load(1);
    users.load(2);
    return users;
  };

  test("drops one result, or all, and returns the method's own", () => {
    const users = filled();
    expect([users.save({ id: 1 }, () => "saved"), users.load(1), users.load(2)]).toEqual([
      "saved",
      3,
      2,
    ]);
    users.reset();
    expect([users.load(1), users.load(2)]).toEqual([4, 5]);
  });

  test("acts once the method has ended, however it ended", async () => {
    const users = filled();
    expect(() => users.save({ id: 1 }, () => fail())).toThrow("failed");
    expect(users.load(1)).toBe(3);
    await expect(users.save({ id: 1 }, async () => fail())).rejects.toThrow("failed");
    expect(users.load(1)).toBe(4);
    const saving = users.save({ id: 1 }, async () => "saved");
    expect([users.load(1), await saving, users.load(1)]).toEqual([4, "saved", 5]);
  });

  test("goes by the arguments as they were before the body ran", () => {
    const users = filled();
    users.save({ id: 1 }, (user) => (user.id = 2));
    expect([users.load(1), users.load(2)]).toEqual([3, 2]);
  });

  test("refuses a mistake before the body runs", () => {
    const body = vi.fn();
    expect(() => new Users().typo(body)).toThrow(
      "@invalidates on Users.typo: lod has no @memoize or @cached.",
    );
    expect(() => Object.assign(new Users(), { loads: -1 }).save({}, body)).toThrow(
      'must return an array, got "id"',
    );
    expect(body).not.toHaveBeenCalled();
  });
});

describe("memory", () => {
  const keys = [
    (n) => [n],
    (n) => [`user ${n}`, n, true],
    (n) => [{ id: n }],
    (n) => [{ ids: [n] }],
  ];

  heavyTest("stays flat over a million keys with maxSize, the index included", async () => {
    const service = counter({ maxSize: 1000, partition: () => Math.random() });
    const before = await heapUsed();
    for (let n = 0; n < 1e6; n++) service.run(...keys[n % 4](n));
    expect((await heapUsed()) - before).toBeLessThan(3e6);
    expect(cacheOf(service, "run").size).toBe(1000);
  });

  heavyTest("is given back for expired entries that nobody asks for again", async () => {
    vi.useFakeTimers();
    const service = counter({ ttl: 1000 });
    const before = await heapUsed();
    for (let n = 0; n < 200_000; n++) service.run(...keys[n % 4](n));
    expect((await heapUsed()) - before).toBeGreaterThan(20e6);
    vi.advanceTimersByTime(1000);
    service.run("another");
    expect((await heapUsed()) - before).toBeLessThan(2e6);
    expect(cacheOf(service, "run").size).toBe(1);
  });

  test.each([
    ["throws", {}, () => fail("down")],
    ["is turned down", { whenResult: () => false }, () => 1],
    ["has no time to live", { ttl: 0 }, () => 1],
  ])("holds no argument of a call that %s", async (_, options, body) => {
    const service = asyncServiceWith(memoize(options), body);
    const use = async (argument) => (
      await service.run(1, argument, 2).catch(() => {}),
      new WeakRef(argument)
    );
    expect(await isCollected(await use(/identity/))).toBe(true);
    expect(cacheOf(service, "run").size).toBe(0);
  });
});

test("a pending load counts for `has`, and a refreshed result counts once for `size`", () => {
  vi.useFakeTimers();
  const pending = asyncServiceWith(memoize, manualBody());
  pending.run();
  const refreshed = counter({ ttl: 10, staleWhileRevalidate: 10 });
  refreshed.run();
  vi.advanceTimersByTime(10);
  refreshed.run();
  expect([
    cacheOf(pending, "run").has(),
    cacheOf(pending, "run").size,
    cacheOf(refreshed, "run").size,
  ]).toEqual([true, 0, 1]);
});

test("a miss sweeps out what has expired, and nothing else", async () => {
  vi.useFakeTimers();
  const service = serviceWith(memoize({ ttl: 10 }), () => ({}));
  const old = [["old"], ["old", { page: 1 }]].map((args) => new WeakRef(service.run(...args)));
  vi.advanceTimersByTime(5);
  const young = service.run(0);
  vi.advanceTimersByTime(5);
  service.run(1);
  expect(await Promise.all(old.map(isCollected))).toEqual([true, true]);
  expect(service.run(0)).toBe(young);
});

test("whenResult can turn a result down and load again", async () => {
  const results = ["bad", "good"];
  const whenResult = (result) => result === "good" || void service.run();
  const service = asyncServiceWith(memoize({ whenResult }), () => results.shift());
  expect([await service.run(), await service.run(), results]).toEqual(["bad", "good", []]);
});

test("a result is kept though its whenResult set off a sweep", () => {
  vi.useFakeTimers();
  const service = counter({
    ttl: 10,
    whenResult() {
      return cacheOf(this, "run").size === 0;
    },
  });
  expect([service.run(), service.run()]).toEqual([1, 1]);
});

test("loads that a clear overtook leave the new entries alone", async () => {
  vi.useFakeTimers();
  const body = manualBody();
  const options = { ttl: 10, staleIfError: 10, maxSize: 2, whenResult: Boolean };
  const service = asyncServiceWith(memoize(options), body);
  const cache = cacheOf(service, "run");
  cache.set(["a"], "old");
  vi.advanceTimersByTime(10);
  const overtaken = service.run("a");
  cache.clear();
  cache.set(["b"], "new");
  body.calls[0].resolve("");
  await overtaken;
  expect(cache.size).toBe(1);
  for (const key of "cd") cache.set([key], "newer");
  expect([..."abcd"].filter((key) => cache.has(key))).toEqual(["c", "d"]);
});

test("a refreshed result counts as the most recently used", async () => {
  vi.useFakeTimers();
  const body = manualBody();
  const service = asyncServiceWith(
    memoize({ ttl: 10, staleWhileRevalidate: 10, maxSize: 2 }),
    body,
  );
  const cache = cacheOf(service, "run");
  cache.set(["a"], 1);
  vi.advanceTimersByTime(10);
  await service.run("a");
  cache.set(["b"], 2);
  body.calls[0].resolve(3);
  await flush();
  cache.set(["c"], 4);
  expect([..."abc"].filter((key) => cache.has(key))).toEqual(["a", "c"]);
});

test("a caller who has aborted already does not wait for a shared load", async () => {
  const service = asyncServiceWith(memoize, manualBody());
  service.run(1);
  await expect(service.run(1, AbortSignal.abort("gone"))).rejects.toBe("gone");
});
