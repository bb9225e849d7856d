import type { CustomExpectation, Subject } from "../../core/decorator/options.js";
import { isFunction, read } from "../../core/util/values.js";

/** Where `@cached` keeps results. A `Map`, a Keyv and a cache-manager cache all fit as they are. */
export type Store = {
  get(key: string): unknown;
  set(key: string, value: string, ttl: number): unknown;
} & ({ delete(key: string): unknown } | { del(key: string): unknown });

export function isStore(value: unknown): value is Store {
  const has = (name: string): boolean => isFunction(read(value, name));
  return has("get") && has("set") && (has("delete") || has("del"));
}

export const aStore: CustomExpectation = [
  "an object with get, set, and delete or del",
  (value) => isStore(value) || isFunction(value),
];

/** Refuses a Redis client: it has the right method names, but its `set` takes other arguments. */
export function refuseRedisClient(store: unknown, subject: Subject): void {
  if (["hget", "hGet"].some((name) => isFunction(read(store, name)))) {
    throw subject.misuse(
      `"store" is a raw Redis client. Pass redisStore(client) instead, or a Keyv.`,
    );
  }
}
