// Prints what users of a shared cache feel, on a Redis that is a few milliseconds away.
import { BentoCache, bentostore } from "bentocache";
import { redisDriver } from "bentocache/drivers/redis";
import { Redis } from "ioredis";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "redis";
import { cached, cacheTag, followTags, invalidate, memoize, redisStore } from "../../dist/index.js";
import type { RedisClient } from "../../dist/index.js";
import { startProxy, startRedis } from "./distant-redis.js";

const DELAY = 3;
const HOUR = 3_600_000;
const path = await startRedis();
const direct = new Redis({ path });
const { url, port } = await startProxy(path, DELAY);
const redis = new Redis(url);

const percentile = (times: number[], share: number) =>
  [...times].sort((a, b) => a - b)[Math.floor(share * (times.length - 1))].toFixed(1);

async function timed(work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

function onBedeck(client: RedisClient) {
  const store = redisStore(client);
  const [userTag, lists] = [cacheTag<[number]>("user", { store }), cacheTag("lists", { store })];
  const counts = { loads: 0 };
  class Users {
    @cached({ store, namespace: "users", ttl: HOUR, tags: (id) => [userTag(id), lists()] })
    async load(id: number) {
      counts.loads++;
      return { id };
    }
  }
  const users = new Users();
  return {
    counts,
    read: (id: number) => users.load(id),
    write: () => invalidate(lists()),
    userTag,
  };
}

function onBentocache() {
  const driver = redisDriver({ connection: { host: "127.0.0.1", port } });
  const cache = new BentoCache({ default: "a", stores: { a: bentostore().useL2Layer(driver) } });
  const counts = { loads: 0 };
  const read = (id: number) =>
    cache.getOrSet({
      key: `users:${id}`,
      ttl: HOUR,
      tags: [`user:${id}`, "lists"],
      factory: () => (counts.loads++, { id }),
    });
  return { counts, read, write: () => cache.deleteByTag({ tags: ["lists"] }) };
}

const caches = { bedeck: onBedeck(redis), bentocache: onBentocache() };

// The contenders take turns, so that noise falls on all alike.
const hits = {
  "a bare GET": () => redis.get("key"),
  bedeck: caches.bedeck.read,
  bentocache: caches.bentocache.read,
};
const hitTimes = Object.keys(hits).map((): number[] => []);
for (let round = 0; round < 700; round++) {
  for (const [index, hit] of Object.values(hits).entries()) {
    const time = await timed(() => hit(round % 10));
    if (round >= 200) hitTimes[index].push(time);
  }
}
for (const { counts } of Object.values(caches)) {
  if (counts.loads !== 10) throw new Error(`Ten keys took ${counts.loads} loads.`);
}
Object.keys(hits).forEach((name, index) =>
  console.log(`A hit with two tags, ${name}: ${percentile(hitTimes[index], 0.5)} ms`),
);

for (const [name, { read, write }] of Object.entries(caches)) {
  const [writes, reads]: Promise<number>[][] = [[], []];
  for (const began = performance.now(); writes.length < 5000; await sleep(1)) {
    while (writes.length < performance.now() - began) {
      writes.push(timed(write).catch(() => Infinity));
      if (writes.length % 2) reads.push(timed(() => read(reads.length % 10)).catch(() => Infinity));
    }
  }
  for (const [kind, calls] of Object.entries({ writes, reads })) {
    const times = await Promise.all(calls);
    const failed = times.filter((time) => time === Infinity).length;
    console.log(
      `One tag, 1,000 writes and 500 reads a second, ${name}'s ${kind}: median ${percentile(times, 0.5)} ms, 99% ${percentile(times, 0.99)} ms, ${failed} failed`,
    );
  }
}

const clients = { ioredis: redis, "node-redis": await createClient({ url }).connect() };
for (const [name, client] of Object.entries(clients)) {
  const { userTag } = onBedeck(client);
  gc?.();
  const before = process.memoryUsage().heapUsed;
  let peak = 0;
  const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage().heapUsed)), 20);
  const tags = Array.from({ length: 100_000 }, (_, id) => userTag(id));
  const time = await timed(() => invalidate(...tags));
  clearInterval(sampler);
  const megabytes = ((peak - before) / 1e6).toFixed(0);
  console.log(
    `100,000 tags on ${name}: ${(time / 1000).toFixed(1)} s, ${megabytes} MB of heap at the peak`,
  );
}

/** How long another process's memory keeps a result after an invalidation, at worst over some tries. */
async function lagWith(delay: number, beforeWrite: () => Promise<unknown> = async () => {}) {
  let worst = 0;
  for (let attempt = 0; attempt < 12; attempt++) {
    await direct.config("SET", "maxmemory", "0");
    const proxy = await startProxy(path, DELAY);
    const client = new Redis(proxy.url);
    const store = redisStore(client);
    const tag = cacheTag("row", { store });
    class Rows {
      @memoize({ tags: () => [tag()] }) load() {
        return {};
      }
    }
    const [rows, stop] = [new Rows(), followTags(store, { onError() {} })];
    await sleep(300);
    await proxy.setDelay(delay);
    // Each try falls on another moment of the follower's cycle.
    await sleep(((100 + Math.max(delay, 0)) * attempt) / 12);
    const old = rows.load();
    await beforeWrite();
    // `invalidate` would drop this process's memory by itself, so only its announcement is made.
    await (redisStore(direct) as any)[Symbol.for("bedeck.fleetStore")]
      .announce('"row"')
      .catch(() => {});
    const lag = await timed(async () => {
      while (rows.load() === old) await sleep(2);
    });
    worst = Math.max(worst, lag);
    stop();
    client.disconnect();
  }
  return `${worst.toFixed(0)} ms`;
}

console.log(`Another process's memory, healthy: ${await lagWith(DELAY)}`);
console.log(`The same, with answers after 900 ms: ${await lagWith(900)}`);
console.log(`The same, silent: ${await lagWith(-1)}`);
console.log(
  `The same, full: ${await lagWith(DELAY, () => direct.config("SET", "maxmemory", "1"))}`,
);
process.exit();
