// Hits on a real Redis, which each measuring process starts for itself on a Unix socket.
import { Redis } from "ioredis";
import { spawn } from "node:child_process";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cached, cacheTag, type Store } from "../../dist/index.js";
import type { Contender, Work } from "./work.js";

const HOUR = 3_600_000;

/** The twenty copies of this module share one server. */
const shared = globalThis as { redis?: Redis };

function startRedis(): Redis {
  const path = join(tmpdir(), `bedeck-bench-${process.pid}.sock`);
  const server = spawn("redis-server", ["--port", "0", "--unixsocket", path, "--save", ""], {
    stdio: "ignore",
  });
  process.on("exit", () => server.kill());
  // The client tries again until the server listens.
  return new Redis({ path }).on("error", () => {});
}

const hits =
  (isTagged: boolean): Contender =>
  (size) => {
    const redis = (shared.redis ??= startRedis());
    const store: Store = {
      get: (key) => redis.get(key),
      set: (key, text, ttl) => redis.psetex(key, ttl, text),
      delete: (key) => redis.del(key),
    };
    const userTag = cacheTag<[id: number]>("user", { store });
    const tags = isTagged ? (id: number) => [userTag(id)] : undefined;
    class Users {
      @cached({ store, namespace: "users", ttl: HOUR, tags }) async load(id: number) {
        return { id };
      }
    }
    const users = new Users();
    return async () =>
      (await Promise.all(Array.from({ length: size }, (_, id) => users.load(id))))[size - 1].id;
  };

export const works: Record<string, Work> = {
  "Tagged hits on Redis, callers at once": {
    sizes: [1, 64],
    expected: (_, size) => size - 1,
    warmUp: 300,
    batch: 10,
    contenders: { bedeck: hits(true), "bedeck without a tag": hits(false) },
  },
};
