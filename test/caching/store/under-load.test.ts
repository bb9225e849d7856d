// A shared cache in a busy service, on a store that is a round trip away.
import { cached, cacheTag, invalidate, invalidates, memoize, storeOf, timeout } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  deferred,
  flush,
  manualBody,
  muteConsole,
  serviceWith,
  track,
} from "../../support/helpers.js";
import { bothCaches, manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

const ROUND_TRIP = 4;

/** A store whose commands land halfway through their round trip. It may be "failing" or "silent". */
function distantStore() {
  const data = new Map();
  const store = { data, mode: "up", sent: [], underWay: 0, mostUnderWay: 0 };
  const half = () => new Promise((resolve) => setTimeout(resolve, ROUND_TRIP / 2));
  for (const command of ["get", "set", "delete"]) {
    store[command] = async (...args) => {
      store.sent.push(command);
      store.mostUnderWay = Math.max(store.mostUnderWay, ++store.underWay);
      await (store.mode === "silent" ? deferred().promise : half());
      const isRefused = store.mode === "failing" || (store.mode === "full" && command === "set");
      const answer = isRefused ? undefined : data[command](...args);
      await half();
      store.underWay--;
      if (isRefused) throw new Error("refused");
      return answer;
    };
  }
  return store;
}

function setUp(options, body) {
  const store = distantStore();
  const [rowTag, lists] = [cacheTag("row", { store }), cacheTag("lists", { store })];
  const tags = (id) => [rowTag(id), lists()];
  const loads = vi.fn(body ?? (() => loads.mock.calls.length));
  const decorator = cached({ store, namespace: "n", ttl: 60_000, tags, ...options });
  return { store, rowTag, lists, loads, service: asyncServiceWith(decorator, loads) };
}

/** Begins a call, and notes how it ends and after how many milliseconds. */
function timed(call) {
  const began = performance.now();
  const outcome = track(call().finally(() => (outcome.took = performance.now() - began)));
  return outcome;
}

async function finished(call) {
  const outcome = timed(call);
  await advance(100);
  return outcome;
}

describe("a tag that every write invalidates", () => {
  test("costs each of 1,000 writes a second about two round trips, and holds up no reader", async () => {
    const { service, lists } = setUp();
    const [writes, reads] = [[], []];
    for (let ms = 0; ms < 1000; ms++) {
      writes.push(timed(() => invalidate(lists())));
      reads.push(timed(() => service.run(ms % 5)));
      await advance(1);
    }
    await advance(100);
    const times = (calls) => calls.map(({ took }) => took / ROUND_TRIP).sort((a, b) => a - b);
    expect([...writes, ...reads].filter(({ state }) => state !== "resolved")).toEqual([]);
    expect(times(writes)[500]).toBeLessThanOrEqual(2.5);
    expect(times(writes)[999]).toBeLessThanOrEqual(4);
    expect(times(reads)[999]).toBeLessThanOrEqual(10);
  });

  test("shares a delete that is waiting, and never one that has been sent", async () => {
    const { store, lists } = setUp();
    const calls = [1, 2, 3].map(() => timed(() => invalidate(lists())));
    await advance(ROUND_TRIP + 1);
    calls.push(await finished(() => invalidate(lists())));
    expect(store.sent).toEqual(["delete", "delete", "delete"]);
    expect(calls.map(({ took }) => took)).toEqual([4, 8, 8, 7]);
  });

  test("gives each caller of a shared delete its own time limit", async () => {
    const store = { get() {}, set() {}, delete: () => new Promise((go) => setTimeout(go, 600)) };
    const tag = cacheTag("slow", { store });
    const calls = [1, 2].map(() => track(invalidate(tag())));
    await advance(500);
    calls.push(track(invalidate(tag())));
    await advance(1000);
    expect(calls.map(({ state }) => state)).toEqual(["resolved", "rejected", "resolved"]);
  });
});

describe.each([
  ["invalidate", (tags) => invalidate(...tags)],
  [
    "@invalidates",
    (tags) =>
      asyncServiceWith(
        invalidates(() => tags),
        () => {},
      ).run(),
  ],
])("%s with thousands of tags", (_, drop) => {
  const manyOf = (tag) => Array.from({ length: 3000 }, (_, id) => tag(id));

  test("drops memory at once, and paces its deletes", async () => {
    const { store, rowTag } = setUp();
    const memory = serviceWith(memoize({ tags: () => [rowTag(2999)] }), () => ({}));
    const before = memory.run();
    const outcome = track(drop(manyOf(rowTag)));
    await flush();
    expect(memory.run()).not.toBe(before);
    await advance(100);
    expect([outcome.state, store.sent.length, store.mostUnderWay]).toEqual(["resolved", 3000, 500]);
  });

  test("on a hung store tries them all, and ends after two time limits", async () => {
    muteConsole("warn");
    const { store, rowTag } = setUp();
    store.mode = "silent";
    const outcome = timed(() => drop(manyOf(rowTag)));
    await advance(2000);
    expect([outcome.took, store.sent.length]).toEqual([2000, 3000]);
  });
});

describe("a call with tags", () => {
  test("is a hit in one round trip, and a miss reads the entry only once", async () => {
    const { store, service } = setUp();
    await finished(() => service.run(1));
    expect(store.sent.filter((command) => command === "get")).toHaveLength(3);
    expect(await finished(() => service.run(1))).toMatchObject({ value: 1, took: ROUND_TRIP });
  });

  test("does not get the entry that it read before a delete by key", async () => {
    const [store, tagStore] = [new Map(), distantStore()];
    const tag = cacheTag("row", { store: tagStore });
    const { service } = setUp({ store, tags: () => [tag()] });
    await finished(() => service.run(1));
    const early = track(service.run(1));
    await flush();
    await storeOf(service, "run").delete(1);
    const late = await finished(() => service.run(1));
    expect([early.value, late.value]).toEqual([2, 2]);
  });
});

describe.each(["failing", "silent"])("while the store is %s", (mode) => {
  test("hundreds of waiting calls share a load and a warning, and a later call does not share", async () => {
    const [body, warn] = [manualBody(), muteConsole("warn")];
    const { store, service } = setUp({}, body);
    store.mode = mode;
    const waiting = Array.from({ length: 200 }, () => track(service.run(1)));
    await advance(1000);
    const later = track(service.run(1));
    await advance(1000);
    body.calls.forEach(({ resolve }, index) => resolve(index));
    await flush();
    expect([...new Set(waiting.map(({ value }) => value)), later.value]).toEqual([0, 1]);
    expect([warn.mock.calls.length, store.sent.includes("set")]).toEqual([1, false]);
  });

  test("calls that overlap share each report to onError", async () => {
    const onError = vi.fn();
    const { store, service } = setUp({ onError });
    store.mode = mode;
    for (let count = 0; count < 200; count++) track(service.run(1));
    await advance(1000);
    // One for each tag.
    expect(onError).toHaveBeenCalledTimes(2);
  });
});

test.each([
  ["failing", {}],
  ["failing", { tags: undefined }],
  ["full", {}],
])("the console gets one warning for each outage of a %s store: %j", async (mode, options) => {
  const warn = muteConsole("warn");
  const { store, service } = setUp(options);
  let id = 0;
  for (const each of ["up", mode, "up", mode]) {
    store.mode = each;
    for (let count = 0; count < 20; count++) {
      track(service.run(0));
      await finished(() => service.run(++id));
    }
  }
  expect(warn).toHaveBeenCalledTimes(2);
});

describe.each(bothCaches)("$name, after an outage has left many loads hanging", ({ make }) => {
  async function afterOutage() {
    const manual = manualService(timeout(100), make({ ttl: 60_000 }));
    while (manual.loads.length < 20) {
      await manual.call(1);
      await advance(1600);
    }
    return manual;
  }

  test("keeps the result of a load that later ones have pushed out", async () => {
    const { call, finish } = await afterOutage();
    await finish("resolve", "slow", 16);
    expect((await call(1)).value).toBe("slow");
  });

  test("does not let it replace a newer result", async () => {
    const { call, finish } = await afterOutage();
    for (const index of [17, 16, 3]) await finish("resolve", index, index);
    expect((await call(1)).value).toBe(17);
  });

  test("keeps the others when it fails", async () => {
    const { call, finish } = await afterOutage();
    await finish("reject", new Error("reset"), 16);
    await finish("resolve", "kept", 17);
    expect((await call(1)).value).toBe("kept");
  });
});

test("a load that was pushed out is not kept after an invalidation", async () => {
  const tag = cacheTag("row");
  const { call, finish, loads } = manualService(
    timeout(100),
    memoize({ ttl: 60_000, tags: () => [tag()] }),
  );
  while (loads.length < 20) {
    await call(1);
    await advance(1600);
  }
  await invalidate(tag());
  await call(1);
  await finish("resolve", "old", 16);
  expect((await call(1)).state).toBe("pending");
});
