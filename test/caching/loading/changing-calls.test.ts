import { cached, cacheOf, cacheTag, invalidates, memoize } from "bedeck";
import { describe, expect, test } from "vitest";
import { asyncServiceWith, flush, manualBody, track } from "../../support/helpers.js";
import { bothCaches } from "../both-caches.js";

/** Rejects when the signal aborts, as `fetch` does. */
const untilAborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));

describe.each(bothCaches)("$name", ({ name, make }) => {
  const shared = name === "memoize" ? { shared: true } : {};

  test("a signal that the method puts in its options is not the caller's", async () => {
    const own = new AbortController();
    class Pages {
      @make() async load(options) {
        options.signal ??= own.signal;
        return untilAborted(options.signal).catch(() => "default");
      }
    }
    const outcome = new Pages().load({});
    await flush();
    own.abort();
    expect(await outcome).toBe("default");
  });

  test("a waiter takes over though the method has removed the signal from its options", async () => {
    let runs = 0;
    class Pages {
      @make() async load(options) {
        const { signal } = options;
        delete options.signal;
        return ++runs === 1 ? untilAborted(signal) : "page";
      }
    }
    const [pages, first] = [new Pages(), new AbortController()];
    track(pages.load({ signal: first.signal }));
    const second = pages.load({ signal: new AbortController().signal });
    await flush();
    first.abort();
    expect(await second).toBe("page");
  });

  test("a waiter that has come to bypass the cache loads for itself alone", async () => {
    class Pages {
      isDraft = false;
      @make({
        ...shared,
        bypass() {
          return this.isDraft;
        },
      })
      async load(signal) {
        if (signal) await untilAborted(signal);
        return this.isDraft ? "draft" : "public";
      }
    }
    const [editor, first] = [new Pages(), new AbortController()];
    track(new Pages().load(first.signal));
    const waiting = editor.load();
    await flush();
    editor.isDraft = true;
    first.abort();
    expect([await waiting, await new Pages().load()]).toEqual(["draft", "public"]);
  });

  test("a waiter that loads alone still stops waiting when its signal aborts", async () => {
    const body = manualBody();
    class Pages {
      tenant = "a";
      @make({
        partition() {
          return this.tenant;
        },
      })
      async load(signal) {
        return this.tenant === "a" ? untilAborted(signal) : body();
      }
    }
    const [pages, first, second] = [new Pages(), new AbortController(), new AbortController()];
    track(pages.load(first.signal));
    const outcome = pages.load(second.signal).catch((error) => error);
    await flush();
    pages.tenant = "b";
    first.abort();
    await flush();
    second.abort("left");
    expect([await outcome, body.calls.length]).toEqual(["left", 1]);
  });
});

describe("while @cached reads the store", () => {
  const settings = { namespace: "n", ttl: 60_000 };

  test("a call that comes to bypass the cache stores nothing", async () => {
    class Pages {
      isDraft = false;
      @cached({
        ...settings,
        store: new Map(),
        bypass() {
          return this.isDraft;
        },
      })
      async load() {
        return this.isDraft ? "draft" : "public";
      }
    }
    const editor = new Pages();
    const pending = editor.load();
    editor.isDraft = true;
    expect([await pending, await new Pages().load()]).toEqual(["draft", "public"]);
  });

  test("an instance that moves to another store writes nothing to the first", async () => {
    const stores = { a: new Map(), b: new Map() };
    class Pages {
      tenant = "a";
      @cached({
        ...settings,
        store() {
          return stores[this.tenant];
        },
      })
      async load() {
        return this.tenant;
      }
    }
    const pages = new Pages();
    const pending = pages.load();
    pages.tenant = "b";
    expect([await pending, await new Pages().load()]).toEqual(["b", "a"]);
  });
});

test("@invalidates lets an instance write if it has no store and bypasses the cache", async () => {
  class Pages {
    @cached({
      namespace: "n",
      ttl: 60_000,
      store() {
        return this.cache;
      },
      bypass() {
        return !this.cache;
      },
    })
    async load(id) {
      return id;
    }
    @invalidates("load", (id) => [id]) async save(_id) {
      return "saved";
    }
  }
  expect(await new Pages().save(1)).toBe("saved");
});

test("with a ttl of 0, a call whose partition changed while it read its tags shares no load", async () => {
  const [tag, body] = [cacheTag("row", { store: new Map() }), manualBody()];
  const options = { store: new Map(), namespace: "n", ttl: 0, tags: () => [tag()] };
  let tenant = "acme";
  const service = asyncServiceWith(cached({ ...options, partition: () => tenant }), body);
  void service.run();
  tenant = "globex";
  await flush();
  tenant = "acme";
  void service.run();
  await flush();
  expect(body.calls).toHaveLength(2);
});

test("an async method that clears its own cache before it waits returns, and keeps nothing", async () => {
  let loads = 0;
  const service = asyncServiceWith(memoize, () => (cacheOf(service, "run").clear(), ++loads));
  expect([await service.run(), await service.run()]).toEqual([1, 2]);
});
