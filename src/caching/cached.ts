import { signalOf } from "../core/async/signal.js";
import { calledOnly } from "../core/decorator/factories.js";
import { withHandle } from "../core/decorator/handles.js";
import { className, type Member } from "../core/decorator/member.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import { partitionOf } from "../core/state/partitions.js";
import type {
  ArgumentsOf,
  AsyncMethod,
  AsyncMethodDecorator,
  Method,
  NeedsArguments,
  ResultOf,
} from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { aFiniteDuration, aFunction, aTimerDuration, checkOptions } from "../core/util/options.js";
import { isFunction, read } from "../core/util/values.js";
import { STORED, type Stored } from "./handles.js";
import { keyValues, type KeyOptions } from "./keys/key-values.js";
import { freshnessOf, type FreshnessOptions } from "./loading/freshness.js";
import { StoreCache } from "./store/store-cache.js";
import { aStore, isRedisClient, StoreClient, type Store } from "./store/store-client.js";
import { storedKey, type Codec } from "./store/stored-format.js";

/** The options of `@cached`. */
export interface CachedOptions<This = unknown, Args extends unknown[] = unknown[], Result = unknown>
  extends KeyOptions<This, Args>, FreshnessOptions<This, Result> {
  /** Where results are kept: a `Map`, a Keyv, a cache-manager cache. */
  store: Store;
  /** Sets this method's keys apart from all others in the store. Give each method its own. */
  namespace: string;
  /** Milliseconds that a result stays fresh, from its arrival. `0` shares only calls in flight. */
  ttl: number;
  /** For results that JSON would change. Without it, such a result is returned but not stored. */
  codec?: Codec;
  /** Milliseconds to wait for the store before going on without it. Default `1000`. */
  storeTimeout?: number;
  /** Hears of each failure to read or write. By default they go to `console.warn`. */
  onError?: (this: This, error: unknown) => void;
}

/** The ways to write `@cached`. */
export interface CachedSignatures extends NeedsArguments<"@cached({ store, namespace, ttl })"> {
  <This, Args extends unknown[], Result, Target>(
    options: CachedOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
  ): AsyncMethodDecorator<This, Args, Result, Target>;
}

/**
 * Keeps the results of an async method in a store that all instances and processes share. When the
 * store fails or hangs, the method runs as if nothing were cached.
 *
 * @example
 * class Users {@cached({ store: new Map(), namespace: "users.byId", ttl: 60_000 })
 *   async load(id: string) {
 *     return db.user(id);
 *   }
 * }
 */
export const cached: CachedSignatures = /* @__PURE__ */ calledOnly(
  "cached",
  (options: CachedOptions) =>
    wrapAsyncMethod("cached", (method, member) => withStore(method, member, options), {
      shortCircuits: true,
    }),
);

function withStore(method: AsyncMethod, member: Member, options: CachedOptions): Method {
  checkCachedOptions(member, options);
  const { store, namespace, key, partition, whenResult, codec, onError } = options;
  const client = new StoreClient(store, options.storeTimeout ?? 1000);
  const cache = new StoreCache(client, freshnessOf(options, member), codec);

  const handle: Stored = {
    keyOf(self, args) {
      const values = [partitionOf(partition, member, self, args), ...keyValues(key, self, args)];
      return storedKey(namespace, values, (value) => {
        const kind =
          typeof value === "object" ? `an instance of ${className(value)}` : `a ${typeof value}`;
        throw member.misuse(
          `${kind} has only an identity, which no other process knows. Use "key" to pick plain data.`,
          self,
        );
      });
    },
    async delete(storeKey) {
      if (storeKey !== undefined) await cache.delete(storeKey);
    },
    report(self, error) {
      notify(() => {
        if (onError) return onError.call(self, error);
        console.warn("%s", `@cached on ${member.label(self)}:`, error);
      });
    },
  };

  function call(this: object, ...args: unknown[]): unknown {
    const storeKey = handle.keyOf(this, args);
    if (storeKey === undefined) return method.apply(this, args);
    return cache.get({
      key: storeKey,
      signal: signalOf(args),
      run: () => method.apply(this, args),
      callAgain: () => call.apply(this, args),
      isUnchanged: () => handle.keyOf(this, args) === storeKey,
      wants: (result) => !whenResult || whenResult.call(this, result),
      report: (error) => {
        handle.report(this, error);
      },
    });
  }

  return withHandle(STORED, handle, method, call);
}

function checkCachedOptions(member: Member, options: CachedOptions): void {
  checkOptions(
    member,
    options,
    {
      store: aStore,
      namespace: [
        "a string that is not empty",
        (value) => typeof value === "string" && value !== "",
      ],
      ttl: aFiniteDuration,
      key: aFunction,
      partition: aFunction,
      whenResult: aFunction,
      staleWhileRevalidate: aFiniteDuration,
      staleIfError: aFiniteDuration,
      codec: [
        "an object with stringify and parse",
        (codec) => isFunction(read(codec, "stringify")) && isFunction(read(codec, "parse")),
      ],
      storeTimeout: aTimerDuration,
      onError: aFunction,
    },
    ["store", "namespace", "ttl"],
  );
  if (isRedisClient(options.store)) {
    throw member.misuse(
      `"store" is a raw Redis client. Pass a Keyv made with @keyv/redis instead.`,
    );
  }
}
