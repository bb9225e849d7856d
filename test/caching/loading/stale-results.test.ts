import { cached, storeOf } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { advance, deferred, flush, httpError, muteConsole } from "../../support/helpers.js";
import { bothCaches, manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

/** A service whose result for the key 1 has just gone stale, under a cache with a `ttl` of 100. */
async function stale(cache) {
  const manual = manualService(cache);
  await manual.fill("old");
  await advance(100);
  return manual;
}

describe.each(bothCaches)("$name", ({ name, make }) => {
  test("with a ttl of 0, a result is still kept for staleIfError", async () => {
    const { fill, call, finish } = manualService(make({ ttl: 0, staleIfError: 1000 }));
    await fill("old");
    const outcome = await call(1);
    await finish("reject", httpError(503));
    expect(outcome.value).toBe("old");
  });

  test("a 404 that drops the stale result still reaches the caller", async () => {
    const { call, finish } = await stale(make({ staleIfError: 1000 }));
    const outcome = await call(1);
    await finish("reject", httpError(404));
    expect(outcome.error).toMatchObject({ status: 404 });
  });

  test("a refresh gets all the arguments of its call, with a signal or without", async () => {
    const warn = muteConsole("warn");
    const { call, finish, loads } = await stale(make({ staleWhileRevalidate: 1000 }));
    await call(1, new AbortController().signal);
    await finish("resolve", "new");
    await advance(100);
    await call(1);
    expect(loads.map(({ args }) => args)).toEqual([[1], [1, expect.any(AbortSignal)], [1]]);
    expect(warn).not.toHaveBeenCalled();
  });

  test("after a failed refresh, the next one begins when the second is over", async () => {
    const { call, finish, loads } = await stale(make({ staleWhileRevalidate: 5000 }));
    await call(1);
    await finish("reject", httpError(503));
    await advance(999);
    await call(1);
    expect(loads).toHaveLength(2);
    await advance(1);
    await call(1);
    expect(loads).toHaveLength(3);
  });

  test("a new result ends the pause after a failed refresh, and nothing is logged", async () => {
    const error = muteConsole("error");
    const { call, finish, fill, loads } = await stale(make({ staleWhileRevalidate: 100 }));
    await call(1);
    await finish("reject", httpError(500));
    await advance(100);
    await fill("new");
    await advance(100);
    expect([(await call(1)).value, loads.length]).toEqual(["new", 4]);
    expect(error).not.toHaveBeenCalled();
  });

  test("a caller with a signal gets the failure of a shared load that has none", async () => {
    const { call, finish, loads } = manualService(make());
    const outcomes = [await call(1), await call(1, new AbortController().signal)];
    await finish("reject", httpError(400));
    expect([outcomes.map(({ error }) => error.status), loads.length]).toEqual([[400, 400], 1]);
  });

  test("a warning names the decorator and the member", async () => {
    const warn = muteConsole("warn");
    await manualService(make({ ttl: () => "soon" })).fill("result");
    expect(warn.mock.calls).toEqual([["%s", `@${name} on Service.run:`, expect.any(TypeError)]]);
  });

  test("a byValue list is refused if one of its classes has no toJSON", () => {
    expect(() => manualService(make({ byValue: [Date, Map] }))).toThrow('"byValue" must be');
  });
});

describe("a stale result in a store", () => {
  async function setUp() {
    const store = new Map();
    const onError = vi.fn();
    const options = { store, namespace: "n", ttl: 100, staleIfError: 1000, onError };
    return { ...(await stale(cached(options))), store, onError };
  }

  test("that cannot be deleted after a 404 is reported", async () => {
    const { call, finish, store, onError } = await setUp();
    vi.spyOn(store, "delete").mockRejectedValue(new Error("read-only"));
    const outcome = await call(1);
    await finish("reject", httpError(404));
    expect([outcome.error.status, onError.mock.calls]).toEqual([404, [[new Error("read-only")]]]);
  });

  test("has been deleted by the time that the caller gets the 404", async () => {
    const [store, deleted] = [new Map(), deferred()];
    store.delete = () => deleted.promise;
    const { call, finish } = await stale(
      cached({ store, namespace: "n", ttl: 100, staleIfError: 1000 }),
    );
    const outcome = await call(1);
    await finish("reject", httpError(404));
    expect(outcome.state).toBe("pending");
    deleted.resolve();
    await flush();
    expect(outcome.error.status).toBe(404);
  });

  test("is the only thing that a 404 deletes", async () => {
    const { call, finish, store } = await setUp();
    const remove = vi.spyOn(store, "delete");
    await call(2);
    await finish("reject", httpError(404));
    expect(remove).not.toHaveBeenCalled();
  });

  test("that was replaced stays, when an overtaken load ends in a 404", async () => {
    const { service, call, finish, fill } = await setUp();
    await call(1);
    await storeOf(service, "run").delete(1);
    await fill("new");
    await finish("reject", httpError(404), 1);
    expect((await call(1)).value).toBe("new");
  });
});

describe.each(bothCaches)("a background refresh of $name", ({ make }) => {
  function pages() {
    class Pages {
      tenant = "acme";
      runs = 0;
      @make({
        ttl: 100,
        staleWhileRevalidate: 1000,
        partition() {
          return this.tenant;
        },
      })
      async load(query) {
        await new Promise((resolve) => setTimeout(resolve, 5));
        return `${this.tenant} ${query.page} ${++this.runs}`;
      }
    }
    const service = new Pages();
    async function load(query, meanwhile = () => {}) {
      const outcome = service.load(query).finally(() => meanwhile(query, service));
      await advance(10);
      service.tenant = "acme";
      return outcome;
    }
    return load;
  }

  test.each([
    ["an argument", (query) => query.page++],
    ["the partition", (_, service) => (service.tenant = "globex")],
  ])("is not kept if its caller goes on to change %s, and the next one is", async (_, change) => {
    const load = pages();
    await load({ page: 1 });
    await advance(100);
    await load({ page: 1 }, change);
    expect([await load({ page: 1 }), await load({ page: 1 })]).toEqual(["acme 1 1", "acme 1 3"]);
  });

  test("gets the hidden properties of the argument that holds the signal", async () => {
    const load = pages();
    const { signal } = new AbortController();
    const query = () => Object.defineProperty({ signal }, "page", { value: 1 });
    await load(query());
    await advance(100);
    expect([await load(query()), await load(query())]).toEqual(["acme 1 1", "acme 1 2"]);
  });
});
