import { signalOf, throwIfAborted } from "../core/async/signal.js";
import { requiredArguments } from "../core/decorator/factories.js";
import type { Member } from "../core/decorator/member.js";
import { aFiniteDuration, aName, checkOptions } from "../core/decorator/options.js";
import { wrapAsyncMethod } from "../core/decorator/wrap-method.js";
import { handlesOf, withHandle } from "../core/stack/handles.js";
import { partitionOf } from "../core/state/partitions.js";
import type {
  ArgumentsOf,
  AsyncMethod,
  AsyncMethodDecorator,
  Lenient,
  Method,
  NeedsArguments,
  ResultOf,
} from "../core/types.js";
import { className, isFunction, prototypeChain, read } from "../core/util/values.js";
import { type Stored, STORED } from "./handles.js";
import { keyValues } from "./keys/key-values.js";
import { type CacheOptions, cacheOptions } from "./loading/options.js";
import { createPolicy, type Policy } from "./loading/policy.js";
import { perStore } from "./store/instance-store.js";
import { NamespaceLease } from "./store/namespaces.js";
import { ResultStore } from "./store/result-store.js";
import { StoreCache } from "./store/store-cache.js";
import { StoreClient } from "./store/store-client.js";
import { aStore, isStore, type Store } from "./store/store.js";
import { type Codec, type Format, fullKey } from "./store/stored-format.js";

/** The options of `@cached`. */
export interface CachedOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> extends CacheOptions<This, Args, Result> {
  /** Where results are kept: `redisStore(client)`, a `Map`, a Keyv, a cache-manager cache. */
  store: Store;
  /** Sets this method's keys apart from all others in the store. Give each method its own. */
  namespace: string;
  /**
   * Milliseconds that a result stays fresh, from its arrival, or a function that gives them for each
   * result. `0` shares only calls in flight, and a function's answer below 0 keeps nothing.
   */
  ttl: number | ((this: This, result: Result, ...args: Args) => number);
  /** Whether to give the store short ASCII keys, for one that limits them. Default `false`. */
  hashKeys?: boolean;
  /** For results that JSON would change. Without it, such a result is returned but not stored. */
  codec?: Codec;
  /** Milliseconds to wait for each of the store's answers. A tag has a limit of its own. Default `1000`. */
  storeTimeout?: number;
}

/** `CachedOptions`, in which the store may also come from the instance. */
export interface AnyCachedOptions<
  This = unknown,
  Args extends unknown[] = unknown[],
  Result = unknown,
> extends Omit<CachedOptions<This, Args, Result>, "store"> {
  /** Where results are kept, or a function that gives an instance's store: the same one each time. */
  store: Store | ((this: This) => Store);
}

/** The ways to write `@cached`. */
export interface CachedSignatures extends NeedsArguments<"@cached({ store, namespace, ttl })"> {
  <This, Args extends unknown[], Result, Target>(
    options: Lenient<
      AnyCachedOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
      "store" | "namespace" | "ttl"
    >,
  ): AsyncMethodDecorator<This, Args, Result, Target>;
}

/**
 * Keeps the results of an async method in a store that all instances and processes share. When the
 * store fails or hangs, the method runs as if nothing were cached.
 *
 * @example
 * `@cached({ store: new Map(), namespace: "users.byId", ttl: 60_000 }) async load(id: string) {}`
 */
export const cached = /* @__PURE__ */ requiredArguments("cached", (options: AnyCachedOptions) => {
  let uses = 0;
  return wrapAsyncMethod(
    "cached",
    (method, member) => withStore(method, member, options, uses++ > 0),
    { shortCircuits: true },
  );
}) as CachedSignatures;

function withStore(
  method: AsyncMethod,
  member: Member,
  options: AnyCachedOptions,
  isReused: boolean,
): Method {
  checkCachedOptions(member, options);
  const { store, namespace, key: pickKey, partition, storeTimeout = 1000 } = options;
  const policy = createPolicy(member, method, keyOf, options);
  const format = formatOf(options, policy);

  const attachedTo = perStore(store, member, attach);

  function attach(each: Store): { cache: StoreCache; lease: NamespaceLease } {
    const results = new ResultStore(new StoreClient(each, storeTimeout), format, policy);
    const cache: StoreCache = new StoreCache(
      results,
      policy,
      (self) => attachedTo(self).cache === cache,
    );
    const lease = new NamespaceLease(each, namespace, policy, {
      isReused,
      isInjected: each !== store,
      isPartitioned: partition !== undefined,
    });
    return { cache, lease };
  }

  const handle: Stored = {
    policy,
    prepareDelete(self, args) {
      // An instance that has no store, and bypasses the cache for that reason, has nothing to delete.
      const hasNoStore = !isStore(store) && !isStore(store.call(self));
      if (hasNoStore && policy.bypasses(self, args)) return () => Promise.resolve();
      const key = keyOf(self, args);
      const { cache } = attachedTo(self);
      return async () => (key === undefined ? undefined : cache.delete(key));
    },
  };
  const ownerOf = (self: object): string => declaringClassName(handle, self, member.name);

  function keyOf(self: object, args: unknown[]): string | undefined {
    const values = [partitionOf(partition, member, self, args), ...keyValues(pickKey, self, args)];
    const identities: unknown[] = [];
    let key: string;
    try {
      key = fullKey(format, values, (value) => String(identities.push(value)));
    } catch (error) {
      policy.keyFailed(error, self);
      return undefined;
    }
    if (identities.length > 0) throw member.misuse(identityProblem(identities[0]), self);
    return key;
  }

  function call(this: object, ...args: unknown[]): unknown {
    if (policy.bypasses(this, args)) return runUncached(this, args);
    const { cache, lease } = attachedTo(this);
    const key = lease.mayUse(this, ownerOf) ? keyOf(this, args) : undefined;
    return key === undefined ? runUncached(this, args) : cache.get(key, this, args);
  }

  function runUncached(self: object, args: unknown[]): unknown {
    throwIfAborted(signalOf(args));
    return policy.runUncached(self, args);
  }

  return withHandle(STORED, handle, method, call);
}

function formatOf(options: AnyCachedOptions, { byValue }: Policy): Format {
  const { namespace, codec, tags, ttl, hashKeys = false } = options;
  const version = tags || hashKeys || byValue.length > 0 || isFunction(ttl) ? 2 : 1;
  return { version, namespace, byValue, hashKeys, codec };
}

function identityProblem(value: unknown): string {
  const kind =
    typeof value === "object" ? `an instance of ${className(value)}` : `a ${typeof value}`;
  return `${kind} has only an identity, which no other process knows. Use "key" to pick plain data.`;
}

function checkCachedOptions(member: Member, options: AnyCachedOptions): void {
  checkOptions(
    member,
    options,
    {
      store: aStore,
      namespace: aName,
      ...cacheOptions(aFiniteDuration),
      hashKeys: "boolean",
      codec: [
        "an object with stringify and parse",
        (codec) => isFunction(read(codec, "stringify")) && isFunction(read(codec, "parse")),
      ],
      storeTimeout: "duration",
    },
    ["store", "namespace", "ttl"],
  );
}

/** The name of the class whose member has this handle, which `self` may only inherit from. */
function declaringClassName(handle: Stored, self: object, name: PropertyKey): string {
  const heirs = prototypeChain(self).filter((link) =>
    handlesOf(STORED, link, name).includes(handle),
  );
  return className(heirs.at(-1) ?? self);
}
