import { compose, fallback, logged, memoize, once, retry, wrapAsyncMethod } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { advance, fail, httpError, serviceWith } from "../../support/helpers.js";
import { bothCaches, manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

const orNull = (options) => fallback(() => null, options);
const always = { whenError: () => true };
const waitsFirst = wrapAsyncMethod(
  "waitsFirst",
  (method) =>
    async function (...args) {
      await null;
      return method.apply(this, args);
    },
);
const stacks = [
  ["directly", (options) => [orNull(options)]],
  ["under a wrapper", (options) => [logged({ sink() {} }), orNull(options)]],
  ["under a wrapper that waits first", (options) => [waitsFirst, orNull(options)]],
  ["under another cache", (options) => [bothCaches[1].make({ ttl: 1 }), orNull(options)]],
  ["under another fallback", (options) => [fallback(() => "upper"), orNull(options)]],
  ["with an async answer", (options) => [fallback(async () => null, options)]],
];

describe.each(bothCaches)("$name", ({ make }) => {
  describe.each(stacks)("with a @fallback %s", (_, below) => {
    test("shares its answer, and does not keep it", async () => {
      const { call, finish, fill } = manualService(make(), ...below());
      const outcomes = [await call(1), await call(1)];
      await finish("reject", httpError(503));
      await fill("real");
      expect([...outcomes, await call(1)].map(({ value }) => value)).toEqual([null, null, "real"]);
    });

    test.each([404, 410])("keeps an answer for a %i", async (status) => {
      const { call, finish, loads } = manualService(make(), ...below(always));
      await call(1);
      await finish("reject", httpError(status));
      await advance(50);
      expect([(await call(1)).value, loads.length]).toEqual([null, 1]);
    });

    test("prefers a result that staleIfError can serve", async () => {
      const { call, finish, fill } = manualService(make({ staleIfError: 100 }), ...below());
      await fill("old");
      const outcomes = [];
      for (const wait of [150, 50]) {
        await advance(wait);
        outcomes.push(await call(1));
        await finish("reject", httpError(503));
      }
      expect(outcomes.map(({ value }) => value)).toEqual(["old", null]);
    });

    test("takes an answer to a refresh as its failure", async () => {
      const onError = vi.fn();
      const { call, finish, fill } = manualService(
        make({ staleWhileRevalidate: 100, onError }),
        ...below(),
      );
      await fill("old");
      await advance(100);
      await call(1);
      await finish("reject", httpError(503));
      expect([(await call(1)).value, onError.mock.calls]).toEqual(["old", [[httpError(503)]]]);
    });
  });

  test("keeps a real null that arrives while another key falls back", async () => {
    const { call, finish, loads } = manualService(make(), orNull());
    await call(1);
    await call(2);
    await finish("reject", httpError(503), 0);
    await finish("resolve", null, 1);
    expect([(await call(2)).value, loads.length]).toEqual([null, 2]);
  });

  test("in doubt, gives the real result and does not keep it", async () => {
    const { call, finish, fill } = manualService(make({ staleIfError: 100 }), waitsFirst, orNull());
    await fill("old", 2);
    await advance(100);
    await call(1);
    const outcome = await call(2);
    await finish("reject", httpError(503), 1);
    await finish("resolve", "real", 2);
    expect([outcome.value, (await call(2)).state]).toEqual(["real", "pending"]);
  });
});

test("@once does not keep a fallback's answer either", async () => {
  const { call, finish, fill } = manualService(once, orNull());
  const outcome = await call(1);
  await finish("reject", httpError(503));
  await fill("real");
  expect([outcome.value, (await call(1)).value]).toEqual([null, "real"]);
});

test("on a synchronous method the answer is kept", () => {
  const body = vi.fn(() => fail());
  const service = serviceWith(compose(memoize, orNull()), body);
  expect([service.run(), service.run(), body.mock.calls.length]).toEqual([null, null, 1]);
});

test("keys that fall back together under two caches each get their stale result", async () => {
  const stack = [
    memoize({ ttl: 100, staleIfError: 100 }),
    bothCaches[1].make(),
    fallback(() => []),
  ];
  const { call, fill, loads } = manualService(...stack);
  for (const key of [1, 2]) await fill([key], key);
  await advance(100);
  const outcomes = [await call(1), await call(2)];
  for (const load of loads) load.reject(httpError(503));
  await advance(0);
  expect(outcomes.map(({ value }) => value)).toEqual([[1], [2]]);
});

test("a real result that follows an answer in the same load comes before a stale one", async () => {
  const again = retry({ delay: 0, whenResult: (result) => result === null });
  const { call, finish, fill } = manualService(
    memoize({ ttl: 100, staleIfError: 100 }),
    again,
    orNull(),
  );
  await fill("old");
  await advance(100);
  const outcome = await call(1);
  await finish("reject", httpError(503));
  await advance(1);
  await finish("resolve", "new");
  expect(outcome.value).toBe("new");
});

test("under two caches, the nearer keeps a real result while another key falls back", async () => {
  const { call, finish, loads } = manualService(memoize, bothCaches[1].make(), orNull());
  await call(1);
  await call(2);
  await finish("reject", httpError(503), 0);
  await finish("resolve", "real", 1);
  expect([(await call(2)).value, loads.length]).toEqual(["real", 2]);
});
