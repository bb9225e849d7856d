// A process whose tags and classes exist before its connection does.
import {
  cached,
  cacheOf,
  cacheTag,
  followTags,
  invalidate,
  invalidates,
  memoize,
  redisStore,
} from "bedeck";
import { Redis } from "ioredis";
import { setTimeout } from "node:timers/promises";
import { serve } from "./serve.js";

let [redis, store] = [];
const rowTag = cacheTag("row", { store: () => store });
const tags = (id) => [rowTag(id)];
let loads = 0;

class Rows {
  @memoize({ ttl: 600_000, tags })
  @cached({ store: () => store, namespace: "rows", ttl: 600_000, tags })
  async read(id) {
    loads++;
    return redis.hget("rows", id);
  }

  @invalidates(tags)
  async write(id, value) {
    await redis.hset("rows", id, value);
  }
}
const rows = new Rows();

serve({
  start() {
    redis = new Redis(process.env.REDIS_URL);
    store = redisStore(redis);
    followTags(store);
  },
  read: (id) => rows.read(id),
  write: (id, value) => rows.write(id, value),
  invalidate: (id) => invalidate(rowTag(id)),
  /** Whether a result stays in memory over some polls, which shows that the follower has its place. */
  async isInMemory(id) {
    await rows.read(id);
    await setTimeout(300);
    return cacheOf(rows, "read").has(id);
  },
  loads: () => loads,
});
