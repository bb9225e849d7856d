// Programs that get a wrong answer and must be told so, beside others that look alike and are right.
import { cached, compose, debounce, fallback, memoize, resetAll, throttle } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  muteConsole,
  revokedProxy,
  track,
} from "../../support/helpers.js";

let reports, store;
const onError = (error) => reports.push(error.message);

beforeEach(() => {
  [reports, store] = [[], new Map()];
});

const inMemory = (options) => memoize({ shared: true, ttl: 60_000, onError, ...options });
const inStore = (options) => cached({ store, namespace: "n", ttl: 60_000, onError, ...options });

describe.each([
  ["@memoize", inMemory],
  ["@cached", inStore],
])("%s", (_, make) => {
  function baseWith(options) {
    class Repository {
      @make(options) async find(id) {
        return `${this.constructor.name} ${id}`;
      }
    }
    return Repository;
  }
  const findIn = async (...classes) => {
    const results = [];
    for (const Class of classes) results.push(await new Class().find(1));
    return results;
  };

  test("in a base class names two heirs that share it, once, and changes no result", async () => {
    const Base = baseWith();
    class Users extends Base {}
    class Invoices extends Base {}
    class Orders extends Base {}
    expect(new Set(await findIn(Users, Base, Invoices, Orders, Invoices))).toEqual(
      new Set(["Users 1"]),
    );
    expect(reports).toEqual([
      expect.stringMatching(/Invoices.find: Users and Invoices share .*"partition"/),
    ]);
  });

  test("finds siblings that come after their parent, and static ones", async () => {
    class Model {
      @make() static async find() {}
    }
    class User extends Model {}
    class Invoice extends Model {}
    for (const Class of [Model, User, Invoice]) await Class.find();
    expect(reports).toEqual([expect.stringContaining("User and Invoice share")]);
  });

  test("says nothing of a parent and its children, a reloaded class or a mixin", async () => {
    const Base = baseWith();
    const reload = () => class Users extends Base {};
    const audited = (Parent) => class extends Parent {};
    const Users = reload();
    class Admins extends audited(Users) {}
    await findIn(Users, Admins, Base, reload(), audited(Users), audited(reload()), Admins);
    expect(reports).toEqual([]);
  });

  test.each([
    [
      "by class",
      function () {
        return this.constructor.name;
      },
      "Invoices 1",
    ],
    ["that is constant", () => "all", "Users 1"],
  ])("says nothing with a partition %s", async (_, partition, second) => {
    const Base = baseWith({ partition });
    class Users extends Base {}
    class Invoices extends Base {}
    expect([await findIn(Users, Invoices), reports]).toEqual([["Users 1", second], []]);
  });

  test("takes a call without an instance, or on a revoked proxy", async () => {
    const { run } = asyncServiceWith(make(), () => 1);
    expect([await run(), await run.call(revokedProxy()), reports]).toEqual([1, 1, []]);
  });

  describe.each([
    ["@debounce", debounce],
    ["@throttle", throttle],
  ])("above %s", (_, merge) => {
    async function callWith(cache, merging, ...calls) {
      vi.useFakeTimers();
      const service = asyncServiceWith(
        compose(
          cache,
          fallback(() => {}),
          merging,
        ),
        (id) => id,
      );
      for (const args of calls) track(service.run(...args));
      await advance(100);
    }

    test("says once that results can be kept under other keys", async () => {
      await callWith(make(), merge(10), [1], [2], [3]);
      expect(reports).toEqual([expect.stringContaining("or use @rateLimit")]);
    });

    test.each([
      ["has a partition", () => [make(), merge(10, { partition: (id) => id }), [1], [2]]],
      [
        "gets no arguments but a signal",
        () => [make(), merge(10), [], [new AbortController().signal]],
      ],
      ["is under a cache that keeps nothing", () => [make({ ttl: 0 }), merge(10), [1], [2]]],
    ])("says nothing if that %s", async (_, program) => {
      await callWith(...program());
      expect(reports).toEqual([]);
    });
  });
});

describe("a mixin with a cache, applied twice", () => {
  async function findIn(make) {
    const findable = (Parent) => {
      class Findable extends Parent {
        @make() async find() {
          return this.constructor.name;
        }
      }
      return Findable;
    };
    class Users extends findable(Object) {}
    class Invoices extends findable(Object) {}
    return [await new Users().find(), await new Invoices().find()];
  }

  test("has two caches in memory, and is not reported", async () => {
    expect([await findIn(inMemory), reports]).toEqual([["Users", "Invoices"], []]);
  });

  test("has one namespace in a store, and is reported", async () => {
    expect([await findIn(inStore), reports.length]).toEqual([["Users", "Users"], 1]);
  });
});

test("siblings that share nothing are not reported: by their stores, or after resetAll", async () => {
  class Repository {
    store = new Map();
    @inStore({
      store() {
        return this.store;
      },
    })
    async stored() {}
    @inMemory() async shared() {}
    @memoize({ onError }) async own() {}
  }
  class Users extends Repository {}
  class Invoices extends Repository {}
  const both = [new Users(), new Invoices()];
  for (const each of both) await Promise.all([each.stored(), each.own()]);
  for (const each of both) await each.shared().finally(resetAll);
  expect(reports).toEqual([]);
});

test("without onError, a report goes to the console", async () => {
  const warn = muteConsole("warn");
  await asyncServiceWith(memoize({ key: async (id) => id }), () => {}).run(1);
  expect(warn).toHaveBeenCalledOnce();
});

test.each([
  ["is async", async (id) => id, 1],
  ["makes a promise", (id) => Promise.resolve(id), 1],
  ["picks a promise among the arguments", (_, promise) => promise, 0],
])("a key that %s is reported only if it can never match", async (_, key, count) => {
  const service = asyncServiceWith(memoize({ key, onError }), () => {});
  const promise = Promise.resolve();
  for (const id of [1, 1, 2]) await service.run(id, promise);
  expect(reports).toEqual(Array(count).fill(expect.stringContaining("a new promise each time")));
});
