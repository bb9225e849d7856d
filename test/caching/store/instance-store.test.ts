import { cached, cacheTag, invalidate, invalidates, storeOf } from "bedeck";
import { Redis } from "ioredis";
import { expect, test, vi } from "vitest";
import { flush, isCollected, manualBody, track } from "../../support/helpers.js";

function fromInstance() {
  return this.cache;
}

function defineUsers(options, body = () => ({})) {
  const onError = vi.fn();
  const settings = { store: fromInstance, namespace: "n", ttl: 60_000, onError, ...options };
  class Users {
    writes = 0;
    constructor(cache, name) {
      Object.assign(this, { cache, name });
    }
    @cached(settings) async load(id) {
      await body(id);
      return this.name;
    }
    @cached(settings) async rival() {
      return "rival";
    }
    @invalidates("load", (id) => [id]) async save(_id) {
      this.writes++;
    }
  }
  return { Users, onError };
}

test("instances share loads and results just when they have the same store", async () => {
  const { Users, onError } = defineUsers();
  const [one, other] = [new Map(), new Map()];
  const loadAll = () =>
    Promise.all(
      [new Users(one, "a"), new Users(one, "b"), new Users(other, "c")].map((users) =>
        users.load(1),
      ),
    );
  expect([await loadAll(), await loadAll()]).toEqual(Array(2).fill(["a", "a", "c"]));
  expect([one.size, other.size, onError.mock.calls]).toEqual([1, 1, []]);
});

test.each([
  ["storeOf", (users) => storeOf(users, "load").delete(1)],
  ["@invalidates", (users) => users.save(1)],
])("%s overtakes a load in the instance's store, and in no other", async (_, drop) => {
  const body = manualBody();
  const { Users } = defineUsers({}, body);
  const stores = [new Map(), new Map()];
  for (const store of stores) track(new Users(store, "old").load(1));
  await flush();
  await drop(new Users(stores[0]));
  for (const call of body.calls) call.resolve();
  await flush();
  expect(stores.map(({ size }) => size)).toEqual([0, 1]);
});

test("a tag keeps its own store, and reaches the results of all", async () => {
  const tag = cacheTag("user", { store: new Map() });
  const { Users } = defineUsers({ tags: () => [tag()] });
  const stores = [new Map(), new Map()];
  const loadAs = (name) => Promise.all(stores.map((store) => new Users(store, name).load(1)));
  await loadAs("old");
  await invalidate(tag());
  expect(await loadAs("new")).toEqual(["new", "new"]);
});

test.each([
  [() => undefined, "must return an object with get, set, and delete or del, got undefined."],
  [async () => new Map(), "must return an object with get, set"],
  [() => new Map(), "must return the same object each time"],
  [() => new Redis({ host: "127.0.0.1", lazyConnect: true }), "is a raw Redis client"],
])("a wrong store fails a call, and a write before its body: %#", async (store, problem) => {
  const users = new (defineUsers({ store }).Users)();
  const error = await users.load(1).catch((thrown) => thrown);
  expect(error.message).toContain(`@cached on Users.load: "store" ${problem}`);
  await expect(users.save(1)).rejects.toThrow(problem);
  expect(users.writes).toBe(0);
});

test("a bypassed call does not ask for the store", async () => {
  const { Users } = defineUsers({ bypass: () => true });
  expect(await new Users(undefined, "a").load(1)).toBe("a");
});

test("two methods with one namespace both run uncached once both have been called", async () => {
  const { Users, onError } = defineUsers();
  const store = new Map();
  const results = [await new Users(store, "a").load(1), await new Users(store).rival(1)];
  results.push(await new Users(store, "b").load(1));
  expect([results, onError.mock.calls.length]).toEqual([["a", "rival", "b"], 1]);
});

test("a store is not kept alive", async () => {
  const { Users } = defineUsers();
  const use = async (store) => (await new Users(store, "a").load(1), new WeakRef(store));
  expect(await isCollected(await use(new Map()))).toBe(true);
});
