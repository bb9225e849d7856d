import {
  aName,
  aPositiveDuration,
  checkOption,
  checkOptions,
  functionSubject,
} from "../core/decorator/options.js";
import type { Lenient } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { defineHidden, describe } from "../core/util/values.js";
import { isPrimitive, primitiveText } from "./keys/serialize-key.js";
import {
  invalidateAll,
  type Tag,
  TAG,
  type TagHandle,
  tagHandles,
  type TagPart,
} from "./keys/tag.js";
import { dropTagged, watchTag } from "./memory/tag-index.js";
import { fleetOf } from "./store/fleet-store.js";
import { perStore } from "./store/instance-store.js";
import { StoreClient } from "./store/store-client.js";
import { aStore, isStore, type Store } from "./store/store.js";
import { TagVersions } from "./store/tag-versions.js";

/** The options of `cacheTag`. */
export interface CacheTagOptions {
  /**
   * Where the tag is kept for all processes, which `@cached` needs. It must throw on errors, and
   * have no tier in the process. Without one, the tag reaches this process only.
   */
  store?: Store;
  /** Milliseconds that the store keeps a tag. Its results are misses after that. Default a day. */
  ttl?: number;
  /** Milliseconds to wait for the store. Default `1000`. */
  storeTimeout?: number;
  /** Called with each error of the store that fails no call. By default, `console.warn`. */
  onError?: (error: unknown) => void;
}

const DAY = 86_400_000;

/**
 * Declares a kind of tag, and returns the function that makes one from its parts. Put tags on
 * results with the `tags` option, and drop those results with `invalidate` or `@invalidates`.
 *
 * @example
 * const userTag = cacheTag<[id: string]>("user");
 * `@memoize({ tags: (id) => [userTag(id)] }) async load(id: string) { return db.user(id); }`
 */
// The caller states `Parts`: nothing could infer it.
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters
export function cacheTag<Parts extends TagPart[] = []>(
  name: string,
  options: Lenient<Omit<CacheTagOptions, "store">> & {
    /**
     * Where the tag is kept for all processes, which `@cached` needs, or a function that gives that store
     * when the tag is used. It must throw on errors, and have no tier in the process.
     */
    store?: Store | (() => Store) | undefined;
  } = {},
): (...parts: Parts) => Tag {
  const subject = functionSubject("cacheTag");
  checkOption(subject, "name", name, aName);
  checkOptions(subject, options, {
    store: aStore,
    ttl: aPositiveDuration,
    storeTimeout: "duration",
    onError: "function",
  });
  const { store, ttl = DAY, storeTimeout = 1000, onError: listener } = options;
  const onError = listener && ((error: unknown): void => notify(() => listener(error)));
  const findStore =
    store &&
    perStore(
      store,
      isStore(store) ? subject : functionSubject(`cacheTag(${describe(name)})`),
      (each) => ({
        versions: new TagVersions(new StoreClient(each, storeTimeout), Math.ceil(ttl)),
        fleet: fleetOf(each),
      }),
    );

  return (...parts) => {
    const key = tagKey(name, parts);
    const handle: TagHandle = {
      name,
      key,
      onError,
      findStore,
      watch(cache, drop) {
        const fleet = findStore?.().fleet;
        const stop = watchTag(key, cache, drop);
        if (!fleet) return stop;
        const stopWatchingAll = watchTag(fleet.everyTag, cache, drop);
        return () => {
          stop();
          stopWatchingAll();
        };
      },
      version: findStore && ((report) => findStore().versions.read(key, report)),
      drop: () => dropTagged(key),
      async invalidate() {
        dropTagged(key);
        if (!findStore) return;
        const { versions, fleet } = findStore();
        // Until the store has answered, a `@cached` can refill a `@memoize` with the old result.
        const announce = fleet && ((): unknown => fleet.announce(key));
        await versions.delete(key, announce).finally(() => dropTagged(key));
      },
    };
    return defineHidden({ name, parts }, TAG, handle);
  };
}

/**
 * Drops every result that has one of these tags. Memory is dropped at once; the promise is for the
 * stores, and rejects if one of them failed.
 *
 * @example
 * const userTag = cacheTag<[id: string]>("user");
 * await invalidate(userTag("42"));
 */
export async function invalidate(...tags: Tag[]): Promise<void> {
  const errors: unknown[] = [];
  await invalidateAll(tagHandles(tags, functionSubject("invalidate")), (error) =>
    errors.push(error),
  );
  if (errors.length > 0) throw errors[0];
}

/** Parts are compared as arguments are: `1` is not `"1"`, and a trailing `undefined` is left out. */
function tagKey(name: string, parts: unknown[]): string {
  const texts = [name, ...parts].map((part) => {
    if (isPrimitive(part)) return primitiveText(part);
    const problem = `the parts of ${describe(name)} must be primitives other than symbols, got ${describe(part)}.`;
    throw functionSubject("cacheTag").misuse(problem);
  });
  while (texts.at(-1) === "undefined") texts.pop();
  return texts.join();
}
