import { followTags, redisStore, token, type Store } from "bedeck";
import { Redis } from "ioredis";
import type { Logger } from "pino";
import type { Config } from "./config.js";

export interface Cache {
  store: Store;
  close(): void;
}

export const Cache = token<Cache>("Cache");

/** It does not wait for Redis, because the service works without it. */
export function openCache({ REDIS_URL }: Config, log: Logger): Cache {
  // A store that keeps nothing leaves memory as the only tier.
  if (!REDIS_URL) return { store: { get() {}, set() {}, delete() {} }, close() {} };

  const redis = new Redis(REDIS_URL, { retryStrategy: () => 250 });
  redis.on("error", () => {}); // `followTags` reports each outage once.
  const store = redisStore(redis, { prefix: "notes:" });
  const stop = followTags(store, { onError: (error) => log.warn(`Redis: ${error}`) });
  return {
    store,
    close() {
      stop();
      redis.disconnect();
    },
  };
}
