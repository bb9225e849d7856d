// One of several processes that read and write users at once. The "database" is a hash in Redis,
// in which each row is a number that every write raises.
import { cached, cacheTag, invalidates } from "bedeck";
import { Redis } from "ioredis";
import { store } from "manual:redis";
import { setTimeout } from "node:timers/promises";
import { serve } from "./serve.js";

const db = new Redis(process.env.REDIS_URL);
const counts = { calls: 0, loads: 0, writes: 0, stale: 0, errors: 0 };
const options = { store, storeTimeout: 60_000, onError: () => counts.errors++ };
const userTag = cacheTag("user", options);
const userLists = cacheTag("user-lists", options);
const lasting = { ...options, ttl: 600_000 };

/** The answer comes late, so that writes often fall between reading a row and storing it. */
async function load(row) {
  counts.loads++;
  const version = Number(await db.hget("rows", row));
  await setTimeout(counts.loads % 8);
  return version;
}

const write = async (id) => ({
  [id]: await db.hincrby("rows", id, 1),
  list: await db.hincrby("rows", "list", 1),
});

class WithTags {
  @cached({ ...lasting, namespace: "user", tags: (id) => [userTag(id)] }) async user(id) {
    return load(id);
  }
  @cached({ ...lasting, namespace: "page", tags: () => [userLists()] }) async page(_number) {
    return load("list");
  }
  @invalidates((id) => [userTag(id), userLists()]) async save(id) {
    return write(id);
  }
}

/** Deletes every key that a write affects, which does not stop a load in another process. */
class WithDeletes {
  @cached({ ...lasting, namespace: "deletes.user" }) async user(id) {
    return load(id);
  }
  @cached({ ...lasting, namespace: "deletes.page" }) async page(_number) {
    return load("list");
  }
  @invalidates("user", (id) => [id])
  @invalidates("page", () => [0])
  @invalidates("page", () => [1])
  async save(id) {
    return write(id);
  }
}

/** A version is announced once its invalidation has resolved. No later call may see an older one. */
async function save(users, id) {
  for (const [row, version] of Object.entries(await users.save(id))) {
    await db.zadd("announced", "GT", version, row);
  }
  counts.writes++;
}

async function check(row, call) {
  const announced = Number(await db.zscore("announced", row));
  if ((await call()) < announced) counts.stale++;
  counts.calls++;
}

serve({
  async work(kind, steps) {
    const users = kind === "tags" ? new WithTags() : new WithDeletes();
    let next = 0;
    async function client() {
      while (next < steps) {
        const step = next++;
        const id = `user-${step % 3}`;
        if (step % 41 === 0) await save(users, id);
        else if (step % 4 === 0) await check("list", () => users.page((step / 4) % 2));
        else await check(id, () => users.user(id));
      }
    }
    await Promise.all(Array.from({ length: 6 }, client));
    return counts;
  },
});
