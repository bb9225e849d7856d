import { cached, cacheOf, invalidates, memoize, storeOf } from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  listenersOn,
  manualBody,
  track,
} from "../../support/helpers.js";
import { manualService } from "../both-caches.js";

beforeEach(() => {
  vi.useFakeTimers();
});

describe.each([
  { name: "memoize", make: (options) => memoize({ ttl: 100, ...options }), handleOf: cacheOf },
  {
    name: "cached",
    make: (options) => cached({ store: new Map(), namespace: "n", ttl: 100, ...options }),
    handleOf: storeOf,
  },
])("$name", ({ make, handleOf }) => {
  const setUp = (options) => manualService(make(options));

  test.each([undefined, null, 0, false])("keeps the result %s", async (result) => {
    const { call, fill, loads } = setUp();
    await fill(result);
    expect(await call(1)).toEqual({ state: "resolved", value: result });
    expect(loads).toHaveLength(1);
  });

  test("shares one failing load between 1,000 calls, and then loads again", async () => {
    const { service, loads, call, finish } = setUp();
    const outcomes = Array.from({ length: 1000 }, () => track(service.run(1)));
    await flush();
    const error = new Error("down");
    await finish("reject", error);
    expect(outcomes.filter((outcome) => outcome.error === error)).toHaveLength(1000);
    expect(loads).toHaveLength(1);
    await call(1);
    expect(loads).toHaveLength(2);
  });

  test("counts ttl from the arrival of the result", async () => {
    const { call, finish } = setUp();
    await call(1);
    await advance(500);
    await finish("resolve", "first");
    await advance(99);
    expect((await call(1)).value).toBe("first");
    await advance(1);
    expect((await call(1)).state).toBe("pending");
  });

  test("does not serve a result after the clock was set back past it", async () => {
    const { call, fill } = setUp();
    await fill("first");
    vi.setSystemTime(Date.now() - 1);
    expect((await call(1)).state).toBe("pending");
  });

  test("with ttl 0, shares only calls in flight", async () => {
    const { call, finish, loads } = setUp({ ttl: 0 });
    const outcomes = [await call(1), await call(1)];
    await finish("resolve", "first");
    expect(outcomes.map(({ value }) => value)).toEqual(["first", "first"]);
    expect([(await call(1)).state, loads.length]).toEqual(["pending", 2]);
  });

  test("keeps only what whenResult accepts, and fails with what that throws", async () => {
    const { service, call, finish, fill } = setUp({
      whenResult(result) {
        return result === "odd" ? fail() : this === service && result !== null;
      },
    });
    await fill(null);
    const outcome = await call(1);
    await finish("resolve", "odd");
    expect(outcome.error).toEqual(new Error("failed"));
    await fill("found");
    expect((await call(1)).value).toBe("found");
  });

  test("serves a stale result while one refresh runs", async () => {
    const { call, finish, fill, loads } = setUp({ staleWhileRevalidate: 50 });
    await fill("old");
    await advance(149);
    expect([(await call(1)).value, (await call(1)).value, loads.length]).toEqual(["old", "old", 2]);
    await finish("resolve", "new");
    expect([(await call(1)).value, loads.length]).toEqual(["new", 2]);
    await advance(150);
    expect((await call(1)).state).toBe("pending");
  });

  test("goes on serving the stale result when a refresh rejects", async () => {
    const { call, finish, fill, loads } = setUp({ staleWhileRevalidate: 5000 });
    await fill("old");
    await advance(100);
    await call(1);
    await finish("reject", new Error("down"));
    await advance(999);
    expect([(await call(1)).value, loads.length]).toEqual(["old", 2]);
    await advance(1);
    expect([(await call(1)).value, loads.length]).toEqual(["old", 3]);
  });

  test("drops the stale result when a refresh gives one that is not to be kept", async () => {
    const { call, finish, fill } = setUp({ staleWhileRevalidate: 50, whenResult: Boolean });
    await fill("old");
    await advance(100);
    await call(1);
    await finish("resolve", null);
    expect((await call(1)).state).toBe("pending");
  });

  test.each([
    [49, "resolved"],
    [50, "rejected"],
  ])("staleIfError: a load that fails %i ms after ttl is %s", async (late, state) => {
    const { call, finish, fill } = setUp({ staleIfError: 50 });
    await fill("old");
    await advance(100);
    const outcomes = [await call(1), await call(1)];
    await advance(late);
    await finish("reject", new Error("down"));
    expect(outcomes.map((outcome) => outcome.state)).toEqual([state, state]);
  });

  test("staleIfError does not bring back a deleted result", async () => {
    const { service, call, finish, fill } = setUp({ staleIfError: 50 });
    await fill("old");
    await advance(100);
    const outcome = await call(1);
    await handleOf(service, "run").delete(1);
    await finish("reject", new Error("down"));
    expect(outcome.state).toBe("rejected");
  });

  test("ends the wait of whoever aborts, and of nobody else", async () => {
    const { call, finish, loads } = setUp();
    const [first, second, third] = [0, 1, 2].map(() => new AbortController());
    const outcomes = [
      await call(1, first.signal),
      await call(1, { signal: second.signal }),
      await call(1, third.signal),
    ];
    first.abort("first");
    second.abort("second");
    await flush();
    expect(outcomes.map(({ error, state }) => error ?? state)).toEqual([
      "first",
      "second",
      "pending",
    ]);
    await finish("resolve", "done");
    expect([outcomes[2].value, loads.length, listenersOn(third.signal)]).toEqual(["done", 1, 0]);
  });

  test("loads again for the others, in their context, when the caller who began the load aborts it", async () => {
    const context = new AsyncLocalStorage();
    const loaders = [];
    const service = asyncServiceWith(make(), (_id, signal) => {
      loaders.push(context.getStore());
      return signal
        ? new Promise((_, reject) =>
            signal.addEventListener("abort", () => reject(new Error("wrapped"))),
          )
        : "loaded";
    });
    const [first, second] = [new AbortController(), new AbortController()];
    const outcomes = [first.signal, second.signal, undefined, undefined].map((signal, index) =>
      context.run(index, () => track(service.run(1, signal))),
    );
    await flush();
    second.abort("second");
    first.abort("first");
    await flush();
    expect(outcomes.map(({ value, error }) => value ?? error)).toEqual([
      "first",
      "second",
      "loaded",
      "loaded",
    ]);
    expect(loaders).toEqual([0, 2]);
    context.disable();
  });

  test("shares a failure that no abort caused", async () => {
    const { call, finish, loads } = setUp();
    const outcomes = [await call(1, new AbortController().signal), await call(1)];
    await finish("reject", "down");
    expect([outcomes[0].error, outcomes[1].error, loads.length]).toEqual(["down", "down", 1]);
  });

  test.each([
    [0, 1],
    [1, 0],
  ])("never stores a load that a write overtook (loads end as %i, %i)", async (...order) => {
    const body = manualBody();
    const decorator = make();
    class Service {
      @decorator read(id) {
        return body(id);
      }
      @invalidates("read", (id) => [id]) async write(_id) {}
    }
    const service = new Service();
    const before = track(service.read(1));
    await flush();
    await service.write(1);
    const after = track(service.read(1));
    await flush();
    for (const index of order) {
      body.calls[index].resolve(["old", "new"][index]);
      await flush();
    }
    expect([before.value, after.value, await service.read(1), body.calls.length]).toEqual([
      "old",
      "new",
      "new",
      2,
    ]);
  });

  test("a load that was overtaken and fails does not disturb its successor", async () => {
    const { service, call, finish, loads } = setUp();
    await call(1);
    await handleOf(service, "run").delete(1);
    await call(1);
    await finish("reject", new Error("late"), 0);
    await call(1);
    await finish("resolve", "new", 1);
    expect([(await call(1)).value, loads.length]).toEqual(["new", 2]);
  });
});
