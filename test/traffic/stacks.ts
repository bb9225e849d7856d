// The stacks that people write.
import * as bedeck from "bedeck";
import { asyncServiceWith } from "../support/helpers.js";
import { currentTenant } from "./world.js";

const { batch, cached, cacheOf, cacheTag, circuitBreaker, compose, concurrency } = bedeck;
const { debounce, fallback, invalidate, logged, memoize, once, queueOf, rateLimit } = bedeck;
const { requiresPermission, retry, storeOf, throttle, timeout, validate } = bedeck;

const quiet = () => {};
export const partition = () => currentTenant.getStore();
export const byRow = (key) => `${partition()} ${key}`;
export const passSignal = (signal, key) => [key, signal];
/** As the manual advises where some callers have less time than a healthy upstream needs. */
export const whenError = (error, byDefault) => byDefault && !error.isCallersAbort;
export const inStore = (store) => ({ store, namespace: "rows", storeTimeout: 100, onError: quiet });

export function serviceUnder(upstream, ...stack) {
  const service = asyncServiceWith(compose(...stack), upstream.load);
  service.getLoggedInUser = () => ({ permissions: ["read"] });
  return { service, call: (key, signal) => service.run(key, signal) };
}

/** A stack whose results are dropped by a tag. `stackFor` gets the options that its caches share. */
export const tagged =
  (stackFor, { isStored = false, tagOf = byRow } = {}) =>
  ({ upstream, store }) => {
    const tag = cacheTag("row", isStored ? { store, storeTimeout: 100, onError: quiet } : {});
    const shared = { partition, tags: (key) => [tag(tagOf(key))] };
    return {
      ...serviceUnder(upstream, ...stackFor(shared, store)),
      invalidate: (key) => invalidate(tag(tagOf(key))),
    };
  };

/** A stack whose results are dropped through a handle. */
const byHand =
  (handleOf, stackFor) =>
  ({ upstream, store }) => {
    const { service, call } = serviceUnder(upstream, ...stackFor(store));
    return { call, invalidate: async (key) => handleOf(service, "run").delete(key) };
  };

const usualOrder = (cache) => [
  logged({ sink: quiet }),
  requiresPermission("read"),
  validate((key) => typeof key === "string"),
  cache,
  fallback(() => null),
  retry({ attempts: 3, delay: 20 }),
  circuitBreaker({ resetAfter: 300, whenError }),
  concurrency(10),
  timeout(600, { passSignal }),
];

const stale = { ttl: 300, staleWhileRevalidate: 300, staleIfError: 1000, onError: quiet };
const stored = { isStored: true };

export const caches = {
  memoize: byHand(cacheOf, () => [memoize({ partition })]),
  "memoize with a ttl of 0": byHand(cacheOf, () => [memoize({ partition, ttl: 0 })]),
  "memoize with a ttl": tagged((shared) => [memoize({ ...shared, ttl: 300, maxSize: 3 })]),
  "memoize with stale results": tagged((shared) => [memoize({ ...shared, ...stale })]),
  cached: byHand(storeOf, (store) => [cached({ ...inStore(store), partition, ttl: 300 })]),
  "cached with stale results": tagged(
    (shared, store) => [cached({ ...inStore(store), ...shared, ...stale })],
    stored,
  ),
  "memory above a store": tagged(
    (shared, store) => [
      memoize({ ...shared, ttl: 100 }),
      cached({ ...inStore(store), ...shared, ttl: 300 }),
    ],
    stored,
  ),
  "the usual order": tagged((shared) => usualOrder(memoize({ ...shared, ttl: 300 }))),
  "the usual order on a store": tagged(
    (shared, store) => usualOrder(cached({ ...inStore(store), ...shared, ttl: 300 })),
    stored,
  ),
};

const alone =
  (...stack) =>
  ({ upstream }) =>
    serviceUnder(upstream, ...stack.map((make) => make()));

export const others = {
  // It ignores signals, so its body is given none.
  once({ upstream }) {
    const services = {};
    const create = (key) => asyncServiceWith(once, () => upstream.load(key));
    return { call: (key) => (services[byRow(key)] ??= create(key)).run() };
  },
  circuitBreaker: alone(() => circuitBreaker({ partition, resetAfter: 300, whenError })),
  concurrency({ upstream }) {
    const { service, call } = serviceUnder(upstream, concurrency(20));
    return { call, queue: queueOf(service, "run") };
  },
  rateLimit: alone(() => rateLimit({ max: 30, window: 100, maxWait: 500 })),
  batch({ upstream }) {
    const load = (keys) => Promise.all(keys.map((key) => upstream.load(key)));
    const service = asyncServiceWith(batch({ partition, wait: 20, maxSize: 3 }), load);
    return { call: async (key, signal) => (await service.run([key], signal))[0] };
  },
  debounce: merged(() => debounce(30, { partition: byRow, maxWait: 60 })),
  throttle: merged(() => throttle(50, { partition: byRow })),
};

/** The body ignores its signal, or the last caller's abort would fail the others, as the manual says. */
function merged(make) {
  return ({ upstream }) => serviceUnder({ load: (key) => upstream.load(key) }, make());
}
