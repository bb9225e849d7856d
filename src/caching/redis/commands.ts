import type { AnyFunction } from "../../core/types.js";
import { isFunction, read } from "../../core/util/values.js";
import type { StreamEntry } from "../store/fleet-store.js";

/** A client or a cluster of ioredis, iovalkey or node-redis. */
export type RedisClient = Record<"connect" | "get" | "set" | "del", AnyFunction> &
  (
    | Record<"psetex" | "xadd" | "xrange", AnyFunction>
    | Record<"pSetEx" | "xAdd" | "xRange", AnyFunction>
  );

/** The commands that we use, in one spelling for all clients. Each touches one key, as a cluster demands. */
export interface Commands {
  readonly hasClientSideCache: boolean;
  get(key: string): unknown;
  delete(key: string): unknown;
  set(key: string, value: string, ttl: number): unknown;
  /** Answers `null` if the key exists. */
  setIfAbsent(key: string, value: string, ttl: number): unknown;
  append(stream: string, cap: number, field: string, value: string): unknown;
  range(stream: string, from: string, count: number): Promise<StreamEntry[]>;
}

/**
 * Uses each client's named commands, because node-redis's `sendCommand` ignores its key prefix.
 * Gives `undefined` for anything else, such as a pipeline, which has the commands but no `connect`.
 */
export function commandsOf(client: RedisClient): Commands | undefined {
  const has = (...names: string[]): boolean =>
    ["connect", "get", "set", "del", ...names].every((name) => isFunction(read(client, name)));
  // In its `legacyMode`, node-redis 4 has both spellings.
  if (has("pSetEx", "xAdd", "xRange")) {
    return nodeRedisCommands(withPlainReplies(client) as Client<"pSetEx" | "xAdd" | "xRange">);
  }
  if (has("psetex", "xadd", "xrange")) {
    return ioredisCommands(client as Client<"psetex" | "xadd" | "xrange">);
  }
  return undefined;
}

/** A view of a node-redis client that answers with promises of strings, however the client was set up. */
function withPlainReplies(client: RedisClient): unknown {
  if (read(read(client, "options"), "legacyMode")) return read(client, "v4");
  const withTypeMapping = read(client, "withTypeMapping");
  return isFunction(withTypeMapping) ? withTypeMapping.call(client, {}) : client;
}

type Client<Name extends string> = Record<Name | "get" | "set" | "del", AnyFunction>;

function ioredisCommands(client: Client<"psetex" | "xadd" | "xrange">): Commands {
  return {
    hasClientSideCache: false,
    get: (key) => client.get(key),
    delete: (key) => client.del(key),
    set: (key, value, ttl) => client.psetex(key, ttl, value),
    setIfAbsent: (key, value, ttl) => client.set(key, value, "PX", ttl, "NX"),
    append: (stream, cap, field, value) =>
      client.xadd(stream, "MAXLEN", "~", cap, "*", field, value),
    async range(stream, from, count) {
      const entries = (await client.xrange(stream, from, "+", "COUNT", count)) as [
        string,
        string[],
      ][];
      // Our entries have one field.
      return entries.map(([id, [field = "", value]]) => ({ id, fields: { [field]: value } }));
    },
  };
}

function nodeRedisCommands(client: Client<"pSetEx" | "xAdd" | "xRange">): Commands {
  return {
    hasClientSideCache: read(client, "clientSideCache") !== undefined,
    get: (key) => client.get(key),
    delete: (key) => client.del(key),
    set: (key, value, ttl) => client.pSetEx(key, ttl, value),
    setIfAbsent: (key, value, ttl) => client.set(key, value, { PX: ttl, NX: true }),
    append: (stream, threshold, field, value) =>
      client.xAdd(
        stream,
        "*",
        { [field]: value },
        { TRIM: { strategy: "MAXLEN", strategyModifier: "~", threshold } },
      ),
    async range(stream, from, COUNT) {
      const entries = (await client.xRange(stream, from, "+", { COUNT })) as {
        id: string;
        message: StreamEntry["fields"];
      }[];
      return entries.map(({ id, message }) => ({ id, fields: message }));
    },
  };
}
