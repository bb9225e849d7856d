import { Redis as Upstash } from "@upstash/redis";
import { cached, cacheTag, invalidate, storeOf } from "bedeck";
import { LRUCache } from "lru-cache";
import NodeCache from "node-cache";
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { format } from "node:util";
import ts from "typescript";
import { createStorage } from "unstorage";
import fsDriver from "unstorage/drivers/fs-lite";
import memoryDriver from "unstorage/drivers/memory";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { blocksOf, blocksUnder } from "../package/markdown.js";
import { freePort, patience, stop } from "../redis/server.js";
import { asyncServiceWith } from "../support/helpers.js";
import { listen, root } from "../support/processes.js";
import { runSample } from "./support/run-sample.js";

const page = "docs/stores.md";

/** A cached method that answers with the number of its loads. */
function counterOn(store, options = {}) {
  let loads = 0;
  const onError = vi.fn();
  const settings = { store, namespace: "n", ttl: 60_000, storeTimeout: 60_000, onError };
  return { service: asyncServiceWith(cached({ ...settings, ...options }), () => ++loads), onError };
}

test("the samples that need these libraries compile", () => {
  const samples = [page, "docs/caching.md"]
    .flatMap(blocksOf)
    .filter(({ info }) => info === "ts clients");
  const files = new Map(
    samples.map(({ code, line }) => [join(import.meta.dirname, `line-${line}.ts`), code]),
  );
  const options = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    paths: { bedeck: [join(root, "src/index.ts")] },
    types: ["node"],
    strict: true,
    skipLibCheck: true,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  const program = ts.createProgram([...files.keys()], options, host);
  const messages = [...files.keys()].map((path) =>
    ts.formatDiagnostics(ts.getPreEmitDiagnostics(program, program.getSourceFile(path)), host),
  );
  expect(messages).toEqual(["", "", "", ""]);
});

describe("the adapters", async () => {
  const { fromNodeCache, fromLruCache, fromUnstorage } = await runSample(page, "Adapters");

  async function onDisk() {
    const base = await mkdtemp(join(tmpdir(), "bedeck-store-"));
    onTestFinished(() => rm(base, { recursive: true }));
    return createStorage({ driver: fsDriver({ base }) });
  }

  describe.each([
    ["node-cache", () => fromNodeCache(new NodeCache()), false],
    ["lru-cache", () => fromLruCache(new LRUCache({ max: 100 })), false],
    ["unstorage in memory", () => fromUnstorage(createStorage()), true],
    ["unstorage on disk", async () => fromUnstorage(await onDisk()), true],
  ])("%s", (_, createStore, hashKeys) => {
    test("hits, deletes and expires", async () => {
      vi.useFakeTimers({ toFake: ["Date"] });
      const { service, onError } = counterOn(await createStore(), { hashKeys });
      const both = async () => [await service.run("/?page=1"), await service.run("/?page=2")];
      expect([await both(), await both()]).toEqual([
        [1, 2],
        [1, 2],
      ]);
      await storeOf(service, "run").delete("/?page=1");
      expect(await both()).toEqual([3, 2]);
      vi.advanceTimersByTime(60_000);
      expect(await both()).toEqual([4, 5]);
      expect(onError).not.toHaveBeenCalled();
    });

    test("holds tags", async () => {
      const store = await createStore();
      const tag = cacheTag("list", { store, storeTimeout: 60_000 });
      const { service, onError } = counterOn(store, { hashKeys, tags: () => [tag()] });
      expect([await service.run(), await service.run()]).toEqual([1, 1]);
      await invalidate(tag());
      expect([await service.run(), await service.run()]).toEqual([2, 2]);
      expect(onError).not.toHaveBeenCalled();
    });
  });

  test("node-cache keeps an entry for a minute, and without its adapter for 1,000", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    async function lifetimeThrough(adapt) {
      const cache = new NodeCache();
      await counterOn(adapt(cache)).service.run();
      return cache.getTtl(cache.keys()[0]) - Date.now();
    }
    expect(await lifetimeThrough(fromNodeCache)).toBe(60_000);
    expect(await lifetimeThrough((cache) => cache)).toBe(60_000_000);
  });

  test("lru-cache keeps an entry for a minute, and without its adapter for ever", async () => {
    async function lifetimeThrough(adapt) {
      const cache = new LRUCache({ max: 100, perf: { now: () => 1 } });
      await counterOn(adapt(cache)).service.run();
      return cache.getRemainingTTL([...cache.keys()][0]);
    }
    expect(await lifetimeThrough(fromLruCache)).toBe(60_000);
    expect(await lifetimeThrough((cache) => cache)).toBe(Infinity);
  });

  test("unstorage's driver is given the lifetime in seconds", async () => {
    const driver = memoryDriver();
    const setItem = vi.spyOn(driver, "setItem");
    await counterOn(fromUnstorage(createStorage({ driver }))).service.run();
    expect(setItem.mock.calls.map(([, , options]) => options)).toEqual([{ ttl: 60 }]);
  });

  test("unstorage without its adapter never hits, and that is reported", async () => {
    const { service, onError } = counterOn(createStorage());
    expect([await service.run(), await service.run()]).toEqual([1, 2]);
    expect(onError).toHaveBeenCalledOnce();
  });

  test("keys that unstorage cuts to the same text miss, and never mix results", async () => {
    const { service } = counterOn(fromUnstorage(createStorage()));
    const results = [];
    for (const path of ["/?a", "/?b", "/?a"]) results.push(await service.run(path));
    expect(results).toEqual([1, 2, 3]);
  });
});

describe("eight UUIDs as a key, on memcached", () => {
  const ids = Array.from({ length: 8 }, () => randomUUID());
  let server, address;

  beforeAll(async () => {
    const port = await freePort();
    address = `127.0.0.1:${port}`;
    const user = userInfo().username;
    server = spawn("memcached", ["-l", "127.0.0.1", "-p", port, "-u", user], { stdio: "ignore" });
    await once(server, "spawn");
    await vi.waitFor(async () => {
      const socket = connect(port, "127.0.0.1");
      await once(socket, "connect");
      socket.destroy();
    }, patience);
  });
  afterAll(() => stop(server));

  async function setUp() {
    const fetchNames = vi.fn(async (asked) => asked.map((id) => `user ${id}`));
    const process = { env: { MEMCACHED_ADDRESS: address } };
    const sample = await runSample(page, "Key limits", { fetchNames, process });
    onTestFinished(() => sample.memcached.client.close());
    return { ...sample, fetchNames };
  }

  test("are cached by the manual's set-up, for another connection too", async () => {
    const [one, two] = [await setUp(), await setUp()];
    const get = vi.spyOn(two.store, "get");
    const names = await new one.Users().names(ids);
    expect(await new two.Users().names(ids)).toEqual(names);
    expect(two.fetchNames).not.toHaveBeenCalled();
    expect(get.mock.calls).toEqual([[expect.stringMatching(/^[!-~]{41}$/)]]);

    const others = ids.with(7, randomUUID());
    expect(await new two.Users().names(others)).toEqual(others.map((id) => `user ${id}`));
    await storeOf(new two.Users(), "names").delete(ids);
    await new one.Users().names(ids);
    expect(one.fetchNames).toHaveBeenCalledTimes(2);
  });

  test("are never cached without hashKeys, though one UUID is", async () => {
    const { store } = await setUp();
    const short = counterOn(store).service;
    expect([await short.run([ids[0]]), await short.run([ids[0]])]).toEqual([1, 1]);
    // memcached hangs up on such a key, and its client then leaves the next request unanswered.
    const { service, onError } = counterOn(store, { storeTimeout: 300 });
    expect([await service.run(ids), await service.run(ids)]).toEqual([1, 2]);
    expect(onError).toHaveBeenCalled();
  });
});

test("the codec's sample prints what the manual shows, and reports nothing", async () => {
  const warn = vi.spyOn(console, "warn");
  let printed = "";
  const log = (...values) => (printed += `${format(...values)}\n`);
  await runSample(page, "Codecs", { console: { log } });
  expect(printed).toBe(blocksUnder(page, "Codecs")[0].output);
  expect(warn).not.toHaveBeenCalled();
});

test("the manual's class caches in the cache that it was given", async () => {
  const { Users } = await runSample(page, "A cache that the instance has");
  const entries = new Map();
  const write = vi.fn(async (key, text) => void entries.set(key, text));
  const cache = { read: async (key) => entries.get(key), write };
  await new Users(cache).load("42");
  expect(await new Users(cache).load("42")).toEqual({ id: "42" });
  expect(write.mock.calls.map(([, , seconds]) => seconds)).toEqual([60]);
});

test("the manual's schema codec reports an entry of another shape, and loads it again", async () => {
  const { codec } = await runSample("docs/caching.md", "Checking stored results");
  const store = new Map();
  const onError = vi.fn();
  const load = vi.fn(async () => ({ name: "Ada" }));
  const options = { store, namespace: "n", ttl: 60_000, codec, onError };
  const service = asyncServiceWith(cached(options), load);
  await service.run();
  for (const [key, text] of store) store.set(key, text.replace("name", "title"));
  expect([await service.run(), await service.run()]).toEqual([{ name: "Ada" }, { name: "Ada" }]);
  expect(load).toHaveBeenCalledTimes(2);
  expect(onError).toHaveBeenCalledOnce();
});

test("the manual's ObjectIds are one key", async () => {
  let printed = "";
  const log = (...values) => (printed += `${format(...values)}\n`);
  await runSample("docs/caching.md", "`byValue`", { console: { log } });
  expect(printed).toBe(blocksUnder("docs/caching.md", "`byValue`")[0].output);
});

test.each([
  [true, [1, 2], 1],
  [false, [1, 1], 0],
])("Upstash's client, with automaticDeserialization %s", async (parses, results, reports) => {
  const data = new Map();
  const url = await listen(async (request, response) => {
    const [command, key, value] = await json(request);
    if (command === "set") data.set(key, value);
    response.end(JSON.stringify({ result: command === "set" ? "OK" : (data.get(key) ?? null) }));
  });
  const client = new Upstash({
    url,
    token: "dummy",
    enableTelemetry: false,
    enableAutoPipelining: false,
    responseEncoding: false,
    automaticDeserialization: parses,
  });
  const { fromUpstash } = await runSample(page, "Adapters");
  const { service, onError } = counterOn(fromUpstash(client));
  expect([await service.run(), await service.run()]).toEqual(results);
  expect(onError.mock.calls.map(([error]) => error.message)).toEqual(
    Array(reports).fill(expect.stringContaining("get must give the text")),
  );
});
