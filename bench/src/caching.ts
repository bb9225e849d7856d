import { Memoize as FastMemoize } from "fast-typescript-memoize";
import { LRUCache } from "lru-cache";
import memoizee from "memoizee";
import { Memoize } from "typescript-memoize";
import { cacheTag, memoize } from "../../dist/index.js";
import { legacy, type Work } from "./work.js";

type Body = (...args: any[]) => unknown;
type Caller = (service: any, n: number, size: number) => unknown;

const names = Array.from({ length: 10_000 }, (_, n) => `user-${n}`);
const json = (value: unknown) => JSON.stringify(value);

function plain(body: Body) {
  class Service {}
  Object.assign(Service.prototype, { get: body });
  return new Service();
}

function ours(body: Body, options?: object) {
  class Service {
    // The body itself becomes the method, as it does for the peers.
    @memoize(options) @((_: Body, _context: unknown) => body) get(..._args: any[]): any {}
  }
  return new Service();
}

function remembered(cache: Map<unknown, unknown> | LRUCache<any, any>, key: unknown, load: Body) {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = load(key)));
  return value;
}

const calling = (call: Caller, make: (size: number) => unknown) => (size: number) => {
  const service = make(size);
  return (n: number) => call(service, n, size);
};

/** `key` is what a peer needs in order to be correct for this work, if its default is not. */
function hit(
  sizes: number[],
  body: Body,
  call: Caller,
  byHand: () => Body,
  key?: Body,
  memoizeeOptions = {},
): Work {
  return {
    sizes,
    expected: (n, size) => call({ get: body }, n, size),
    contenders: {
      bedeck: calling(call, () => ours(body)),
      "by hand": calling(call, () => plain(byHand())),
      "typescript-memoize": calling(call, () => legacy(plain(body), "get", Memoize(key))),
      "fast-typescript-memoize": calling(call, () => legacy(plain(body), "get", FastMemoize(key))),
      memoizee: calling(call, () =>
        Object.assign(plain(body), { get: memoizee(body, memoizeeOptions) }),
      ),
    },
  };
}

const overMap = (body: Body) => () => {
  const cache = new Map();
  return (key: unknown) => remembered(cache, key, body);
};
const double = (n: number) => n * 2;
const length = (name: string) => name.length;
const three = (name: string, page: number, full: boolean) => name.length + page + Number(full);
const query = ({ name, page }: { name: string; page: number }) => name.length + page;

/** By hand, a second level of `Map` for each further value. */
function nested() {
  const root = new Map();
  return (name: string, page: number) =>
    remembered(remembered(root, name, () => new Map()) as any, page, () => new Map()) as any;
}

/** Calls each of `size` instances in turn. `ownMethod` is for those that keep a cache in a function. */
const inTurn = (make: () => any, ownMethod?: () => Body) => (size: number) => {
  const Service = make().constructor;
  const services = Array.from({ length: size }, () =>
    Object.assign(new Service(), ownMethod && { get: ownMethod() }),
  );
  return (n: number) => services[n % size].get(n % 11);
};

function bounded(sizes: number[], call: Caller): Work {
  return {
    sizes,
    expected: (n, size) => call({ get: double }, n, size),
    contenders: {
      bedeck: calling(call, (maxSize) => ours(double, { maxSize })),
      "lru-cache": calling(call, (max) => {
        const cache = new LRUCache({ max });
        return plain((key) => remembered(cache, key, double));
      }),
    },
  };
}

export const works: Record<string, Work> = {
  "Memoized hit: no argument": hit(
    [1],
    () => 42,
    (service) => service.get(),
    () => {
      let value: number;
      return () => (value ??= 42);
    },
  ),
  "Memoized hit: a number": hit(
    [1000, 10_000, 1_000_000],
    double,
    (service, n, size) => service.get(n % size),
    overMap(double),
    undefined,
    { primitive: true },
  ),
  "Memoized hit: a number, instances in turn": {
    sizes: [100, 1000],
    expected: (n) => double(n % 11),
    contenders: {
      bedeck: inTurn(() => ours(double)),
      "by hand": inTurn(() => plain(double), overMap(double)),
      "typescript-memoize": inTurn(() => legacy(plain(double), "get", Memoize())),
      "fast-typescript-memoize": inTurn(() => legacy(plain(double), "get", FastMemoize())),
      memoizee: inTurn(
        () => plain(double),
        () => memoizee(double, { primitive: true }),
      ),
    },
  },
  "Memoized hit: a string": hit(
    [1000, 10_000],
    length,
    (service, n, size) => service.get(names[n % size]),
    overMap(length),
    undefined,
    { primitive: true },
  ),
  "Memoized hit: three primitives": hit(
    [1000, 10_000],
    three,
    (service, n, size) => service.get(names[(n % size) >> 3], (n >> 1) & 3, (n & 1) === 0),
    () => {
      const level = nested();
      return (name, page, full) =>
        remembered(level(name, page), full, () => three(name, page, full));
    },
    (name, page, full) => `${page}:${full}:${name}`,
    { primitive: true },
  ),
  "Memoized hit: a fresh small object": hit(
    [1000, 10_000],
    query,
    (service, n, size) => service.get({ name: names[(n % size) >> 2], page: n & 3 }),
    () => {
      const level = nested();
      return (given) => remembered(level(given.name, given.page), 0, () => query(given));
    },
    json,
    { normalizer: (args: unknown[]) => json(args[0]) },
  ),
  "maxSize: hit": bounded([1000, 10_000], (service, n, size) => service.get((n * 7) % size)),
  "maxSize: churn": bounded([1000, 10_000, 1_000_000], (service, n) => service.get(n)),
};

/** For each kind of entry: a cache, and a way to fill it. */
export const entries: Record<string, () => (n: number) => unknown> = {
  "a number": () =>
    calling(
      (service, n) => service.get(n),
      () => ours(double),
    )(0),
  "a number, with maxSize": () =>
    calling(
      (service, n) => service.get(n),
      () => ours(double, { maxSize: 1e7 }),
    )(0),
  "a number, with ttl": () =>
    calling(
      (service, n) => service.get(n),
      () => ours(double, { ttl: 1e7 }),
    )(0),
  "a number, with a tag of its own": () => {
    const tag = cacheTag<[number]>("row");
    return calling(
      (service, n) => service.get(n),
      () => ours(double, { tags: (n: number) => [tag(n)] }),
    )(0);
  },
  "three primitives": () =>
    calling(
      (service, n) => service.get(n, "a", true),
      () => ours(double),
    )(0),
  "a getter, for each instance": () => {
    class Order {
      @memoize get total() {
        return 42;
      }
    }
    const orders = Array.from({ length: 1e6 }, () => new Order());
    return (n) => orders[n].total;
  },
  "a small object": () =>
    calling(
      (service, n) => service.get({ page: n, name: "a" }),
      () => ours(query),
    )(0),
};
