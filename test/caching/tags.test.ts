import { cached, cacheOf, cacheTag, invalidate, invalidates, memoize } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import {
  asyncServiceWith,
  deferred,
  fail,
  flush,
  heapUsed,
  heavyTest,
  isCollected,
  muteConsole,
  serviceWith,
  sibling,
} from "../support/helpers.js";
import { manualService } from "./both-caches.js";
import { counter } from "./counter.js";

const userTag = cacheTag("user");
const lists = cacheTag("lists");

describe("in memory", () => {
  test("a tag drops results across methods, instances and partitions, at once", () => {
    const users = counter({ tags: (id) => [userTag(id)], partition: (_, tenant) => tenant });
    const pages = counter({ tags: () => [lists(), userTag(1)], shared: true });
    const other = sibling(users);
    const all = () => [
      users.run(1, "a"),
      users.run(1, "b"),
      other.run(1, "a"),
      users.run(2, "a"),
      pages.run(),
    ];
    expect(all()).toEqual([1, 2, 3, 4, 1]);
    void invalidate(userTag(1));
    expect(cacheOf(users, "run").size).toBe(1);
    expect(all()).toEqual([5, 6, 7, 4, 2]);
  });

  test.each([
    [userTag(1), userTag("1"), false],
    [userTag("a", "b"), userTag('a","b'), false],
    [userTag(null), userTag(), false],
    [userTag(1n), userTag(1), false],
    [userTag(), lists(), false],
    [userTag(NaN, 0), userTag(NaN, -0, undefined), true],
    [userTag(1), cacheTag("user")(1), true],
  ])("%o is compared with %o as keys are", async (one, other, isEqual) => {
    const service = counter({ tags: () => [one] });
    service.run();
    await invalidate(other);
    expect(service.run()).toBe(isEqual ? 2 : 1);
  });

  test("a load that began before an invalidation takes no callers, and is not kept", async () => {
    const { call, finish } = manualService(memoize({ tags: () => [lists()] }));
    const early = await call();
    await invalidate(lists());
    const late = await call();
    await finish("resolve", "new", 1);
    await finish("resolve", "old", 0);
    expect([early.value, late.value, (await call()).value]).toEqual(["old", "new", "new"]);
  });

  test("a result that was set has its tags", async () => {
    const service = counter({ tags: (id) => [userTag(id)] });
    cacheOf(service, "run").set([1], "set");
    await invalidate(userTag(1));
    expect(service.run(1)).toBe(1);
  });

  test("@invalidates picks its tags before the body", () => {
    const users = counter({ tags: (id) => [userTag(id)] });
    const admin = serviceWith(
      invalidates((user) => [userTag(user.id)]),
      (user) => (user.id = 2),
    );
    expect([users.run(1), users.run(2), admin.run({ id: 1 }), users.run(1), users.run(2)]).toEqual([
      1, 2, 2, 3, 2,
    ]);
  });

  heavyTest("a million distinct tags under maxSize leave the heap flat", async () => {
    const service = counter({ maxSize: 1000, tags: (id) => [userTag(id), lists()] });
    for (let id = 0; id < 2000; id++) service.run(id);
    const before = await heapUsed();
    for (let id = 0; id < 1e6; id++) service.run(id);
    expect((await heapUsed()) - before).toBeLessThan(1e6);
    expect(cacheOf(service, "run").size).toBe(1000);
  });

  heavyTest("a tag keeps neither an instance nor its results alive", async () => {
    const service = serviceWith(memoize({ tags: () => [lists()] }), function () {
      return { owner: this };
    });
    expect(await isCollected(new WeakRef(sibling(service).run()))).toBe(true);
  });
});

describe("in a store", () => {
  function setUp(tagOptions) {
    const [store, tagStore, onError] = [new Map(), new Map(), vi.fn()];
    const tag = cacheTag("stored", { store: tagStore, ...tagOptions });
    let loads = 0;
    const decorator = cached({
      store,
      namespace: "n",
      ttl: 60_000,
      tags: () => [tag("secret")],
      onError,
    });
    return { service: asyncServiceWith(decorator, () => ++loads), tag, tagStore, onError };
  }

  test("a version is written once, under a hashed key, and callers share the first load", async () => {
    const { service, tagStore } = setUp({ ttl: 5000 });
    const set = vi.spyOn(tagStore, "set");
    expect(await Promise.all([service.run(), service.run(), service.run()])).toEqual([1, 1, 1]);
    expect([await service.run(), await service.run(2)]).toEqual([1, 2]);
    expect(set.mock.calls).toEqual([
      [expect.stringMatching(/^bedeck:2:tag:[0-9a-f]{32}$/), expect.any(String), 5000],
    ]);
  });

  test.each([
    ["invalidated", (tag) => invalidate(tag("secret"))],
    ["lost", (_, store) => store.clear()],
    ["unreadable", (_, store) => store.forEach((_, key) => store.set(key, ""))],
  ])("a tag that is %s is a miss, and then caches again", async (_, spoil) => {
    const { service, tag, tagStore } = setUp();
    await service.run();
    await spoil(tag, tagStore);
    expect([await service.run(), await service.run()]).toEqual([2, 2]);
  });

  test.each(["get", "set"])("a failed %s runs the call uncached, and is reported", async (name) => {
    const own = vi.fn();
    for (const { service, tagStore, onError } of [
      setUp(),
      { ...setUp({ onError: own }), onError: own },
    ]) {
      tagStore[name] = () => fail();
      expect([await service.run(), await service.run(), onError.mock.calls.length]).toEqual([
        1, 2, 2,
      ]);
    }
  });

  test("a failed delete rejects invalidate, and under @invalidates is only reported", async () => {
    const [onError, warn] = [vi.fn(), muteConsole("warn")];
    for (const { tag, tagStore } of [setUp({ onError }), setUp()]) {
      tagStore.delete = () => fail();
      await expect(invalidate(userTag(1), tag())).rejects.toThrow("failed");
      expect(
        await asyncServiceWith(
          invalidates(() => [tag()]),
          () => "saved",
        ).run(),
      ).toBe("saved");
    }
    expect([onError.mock.calls.length, warn.mock.calls.length]).toEqual([1, 1]);
  });

  test("a version that is still being confirmed is not given to a later call", async () => {
    const { service, tag, tagStore } = setUp();
    const confirmed = deferred();
    vi.spyOn(tagStore, "set").mockImplementationOnce((key, value) => {
      Map.prototype.set.call(tagStore, key, value);
      return confirmed.promise;
    });
    const early = service.run();
    await flush();
    await invalidate(cacheTag(tag().name, { store: tagStore })("secret"));
    const late = service.run();
    confirmed.resolve();
    expect([await early, await late]).toEqual([1, 2]);
  });

  test.each(["junk", `x${"v".padEnd(33, "0")}`, "v".padEnd(34, "0"), 7])(
    "%j is no version, so when it comes back it revives nothing",
    async (junk) => {
      const { service, tagStore } = setUp();
      await service.run();
      const [name] = tagStore.keys();
      const results = [];
      for (let round = 0; round < 2; round++) {
        tagStore.set(name, junk);
        results.push(await service.run());
      }
      expect(results).toEqual([2, 3]);
    },
  );

  test("a tag's store that has hung three times is not waited for", async () => {
    vi.useFakeTimers();
    const { service, tagStore } = setUp();
    tagStore.get = () => deferred().promise;
    const hung = Promise.all([1, 2, 3].map((key) => service.run(key)));
    await vi.advanceTimersByTimeAsync(1000);
    await hung;
    const call = service.run(4);
    expect(await Promise.race([call, flush()])).toBe(4);
  });

  test("versions differ where there is no crypto", async () => {
    const { service, tag } = setUp();
    vi.stubGlobal("crypto", undefined);
    const first = await service.run();
    await invalidate(tag("secret"));
    expect([first, await service.run(), await service.run()]).toEqual([1, 2, 2]);
  });

  heavyTest("calls with distinct tags leave nothing in the process", async () => {
    const store = { get() {}, set() {}, delete() {} };
    const tag = cacheTag("row", { store });
    const decorator = cached({ store, namespace: "n", ttl: 1000, tags: (id) => [tag(id)] });
    const service = asyncServiceWith(decorator, (id) => id);
    for (let id = 0; id < 1000; id++) await service.run(id);
    const before = await heapUsed();
    for (let id = 0; id < 20_000; id++) await service.run(id);
    expect((await heapUsed()) - before).toBeLessThan(1e6);
    expect(await service.run(1)).toBe(1);
  });

  test("@cached refuses a tag without a store", async () => {
    const decorator = cached({ store: new Map(), namespace: "n", ttl: 1, tags: () => [lists()] });
    await expect(asyncServiceWith(decorator, fail).run()).rejects.toThrow(
      'the tag "lists" has no "store"',
    );
  });
});

test.each([
  [() => cacheTag(""), 'cacheTag: "name" must be a string that is not empty'],
  [() => cacheTag("a", { ttl: 0 }), '"ttl" must be a finite number of milliseconds above 0'],
  [() => cacheTag("a", { store: Object.assign(new Map(), { hget() {} }) }), "raw Redis client"],
  [
    () => userTag({ id: 1 }),
    'the parts of "user" must be primitives other than symbols, got an object.',
  ],
  [
    () => counter({ tags: () => ["user"] }).run(),
    '@memoize on Service.run: it needs a list of tags, as in [userTag(id)], got "user".',
  ],
  [() => counter({ tags: () => [lists] }).run(), "got a function."],
  [
    () =>
      serviceWith(
        invalidates(() => lists()),
        fail,
      ).run(),
    "@invalidates on Service.run: it needs a list of tags",
  ],
  [() => invalidate("user"), "invalidate: it needs a list of tags"],
])("a mistake is named: %s", async (act, message) => {
  await expect(async () => act()).rejects.toThrow(message);
});
