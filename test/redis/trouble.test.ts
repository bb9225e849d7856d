// A Redis that is full, busy or slow, and node-redis clients that are not set up the plain way.
import { cached, cacheTag, followTags, invalidate, memoize, redisStore } from "bedeck";
import { Redis } from "ioredis";
import { createClient, RESP_TYPES } from "redis";
import { createClient as createClient4 } from "redis-4";
import { expect, onTestFinished, test, vi } from "vitest";
import { asyncServiceWith, fail, serviceWith } from "../support/helpers.js";
import { startProgram } from "./program.js";
import { startProxy } from "./proxy.js";
import { patience, startRedis } from "./server.js";

async function start() {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  return redis;
}

async function connected(client) {
  client.on("error", () => {});
  await (client instanceof Redis ? client.ping() : client.connect());
  onTestFinished(() => (client.destroy ? client.destroy() : client.disconnect()));
  return client;
}

test("when Redis is full, an invalidation rejects and still reaches another process's memory", async () => {
  const redis = await start();
  const [writer, reader] = await Promise.all(
    [1, 2].map(() => startProgram("late-store.ts", redis)),
  );
  await Promise.all([writer("start"), reader("start")]);
  await writer("write", "a", "old");
  await vi.waitFor(async () => expect(await reader("isInMemory", "a")).toBe(true), patience);

  await redis.cli("hset", "rows", "a", "new");
  await redis.cli("config", "set", "maxmemory", "1");
  await expect(writer("invalidate", "a")).rejects.toThrow("OOM");
  await vi.waitFor(async () => expect(await reader("read", "a")).toBe("new"), { timeout: 10_000 });
});

test.each([
  ["ioredis", (url) => new Redis(url)],
  ["node-redis", (url) => createClient({ url })],
])("one invalidation of 30,000 tags resolves on %s", async (_, create) => {
  const redis = await start();
  const tag = cacheTag("row", { store: redisStore(await connected(create(redis.url))) });
  await invalidate(...Array.from({ length: 30_000 }, (_, id) => tag(id)));
  expect(await redis.cli("info", "commandstats")).toContain("cmdstat_del:calls=30000,");
});

test("a tag that a thousand writes share fails none of them", async () => {
  const proxy = await startProxy(await start());
  const tag = cacheTag("lists", { store: redisStore(await connected(new Redis(proxy.url))) });
  proxy.delayAnswers(3);
  const outcomes = await Promise.allSettled(Array.from({ length: 1000 }, () => invalidate(tag())));
  expect(outcomes.filter(({ status }) => status === "rejected")).toEqual([]);
});

const mapping = (typeMapping) => (url) =>
  createClient({ url, RESP: 3, commandOptions: { typeMapping } });

test.each([
  [
    "strings as Buffers",
    mapping({ [RESP_TYPES.BLOB_STRING]: Buffer, [RESP_TYPES.SIMPLE_STRING]: Buffer }),
  ],
  ["maps as Maps", mapping({ [RESP_TYPES.MAP]: Map })],
  ["version 4", (url) => createClient4({ url })],
  ["version 4 in legacyMode", (url) => createClient4({ url, legacyMode: true })],
])("node-redis with %s has hits, and follows the stream", async (_, create) => {
  const redis = await start();
  const store = redisStore(await connected(create(redis.url)));
  const tags = () => [cacheTag("row", { store, onError: fail })()];
  let loads = 0;
  const stored = asyncServiceWith(
    cached({ store, namespace: "n", ttl: 60_000, tags }),
    () => ++loads,
  );
  expect([await stored.run(), await stored.run()]).toEqual([1, 1]);

  const onError = vi.fn();
  onTestFinished(followTags(store, { every: 10, maxLag: 60_000, onError }));
  await vi.waitFor(
    async () => expect(await redis.cli("info", "commandstats")).toContain("xrange"),
    patience,
  );
  const memory = serviceWith(memoize({ tags }), () => ({}));
  const before = memory.run();
  await redis.cli("xadd", "bedeck:2:invalidations", "*", "tag", '"row"');
  await vi.waitFor(() => expect(memory.run()).not.toBe(before), patience);
  expect(onError).not.toHaveBeenCalled();
});

test("a follower on node-redis's clientSideCache says so once", async () => {
  const { url } = await start();
  const client = await connected(createClient({ url, RESP: 3, clientSideCache: { ttl: 0 } }));
  const onError = vi.fn();
  followTags(redisStore(client), { onError })();
  expect(onError.mock.calls.map(String)).toEqual([expect.stringContaining('"clientSideCache"')]);
});
