import { checkOptions, functionSubject } from "../../core/decorator/options.js";
import { globalState } from "../../core/util/global-state.js";
import { defineHidden, describe, ignore } from "../../core/util/values.js";
import { FLEET, type FleetStore } from "../store/fleet-store.js";
import type { Store } from "../store/store.js";
import { type Commands, commandsOf, type RedisClient } from "./commands.js";

/** The options of `redisStore`. */
export interface RedisStoreOptions {
  /** Goes before every key, and after the client's own key prefix. */
  prefix?: string | undefined;
}

/** The stream's key and its entries are stored data: see docs/stored-format.md. */
const STREAM = "bedeck:2:invalidations";
/** About how many entries the stream keeps. A follower that is further behind drops everything. */
const STREAM_CAP = 10_000;

const registry = /* @__PURE__ */ globalState("redisStores", () => ({
  byClient: new WeakMap<object, Map<string, Store>>(),
  count: 0,
}));

/**
 * Makes a store for `@cached` and `cacheTag` of the Redis client that the application already has.
 * The same client and prefix give the same store.
 *
 * @example
 * const store = redisStore(new Redis(), { prefix: "shop:" });
 */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): Store {
  const subject = functionSubject("redisStore");
  checkOptions(subject, options, { prefix: "string" });
  const commands = commandsOf(client);
  if (!commands) {
    throw subject.misuse(
      `it takes a client or a cluster of ioredis, iovalkey or node-redis, got ${describe(client)}.`,
    );
  }
  const { prefix = "" } = options;
  const byPrefix = registry().byClient.get(client) ?? new Map<string, Store>();
  const store = byPrefix.get(prefix) ?? createStore(commands, prefix);
  registry().byClient.set(client, byPrefix.set(prefix, store));
  return store;
}

function createStore(commands: Commands, prefix: string): Store {
  const stream = prefix + STREAM;
  const store: Store = {
    get: (key) => commands.get(prefix + key),
    set: (key, value, ttl) => commands.set(prefix + key, value, ttl),
    delete: (key: string) => commands.delete(prefix + key),
  };
  const fleet: FleetStore = {
    // No real tag has such a key, because those begin with a quoted name.
    everyTag: `store ${++registry().count}`,
    hasClientSideCache: commands.hasClientSideCache,
    add: async (key, value, ttl) => (await commands.setIfAbsent(prefix + key, value, ttl)) !== null,
    async announce(tagKey) {
      try {
        await commands.append(stream, STREAM_CAP, "tag", tagKey);
      } catch (error) {
        // A full Redis still deletes. Followers then lose their place, and drop all that is tagged.
        await Promise.resolve(commands.delete(stream)).catch(ignore);
        throw error;
      }
    },
    join: async () => String(await commands.append(stream, STREAM_CAP, "follower", "joined")),
    entriesFrom: (id, count) => commands.range(stream, id, count),
  };
  return defineHidden(store, FLEET, fleet);
}
