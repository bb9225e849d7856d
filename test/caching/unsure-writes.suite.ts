// Writes that fail, and of which a part may have landed.
import * as bedeck from "bedeck";
import { batch, cached, cacheOf, circuitBreaker, compose, invalidates, memoize } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { advance, fail, flush, httpError, manualBody, track } from "../support/helpers.js";

beforeEach(() => {
  vi.useFakeTimers();
});

function rowsWith(cache, below, write, read = (rows) => rows.row) {
  class Rows {
    row = "old";
    @cache async load(id) {
      return read(this, id);
    }
    @compose(invalidates("load", () => [1]), ...below) async save(...args) {
      return write(this, ...args);
    }
  }
  return new Rows();
}

/** A user's own retry, which rejects with the error that `pick` takes from the two. */
const twice = (pick) =>
  bedeck.wrapAsyncMethod(
    "twice",
    (method) =>
      function (...args) {
        const attempt = () => method.apply(this, args);
        return attempt().catch((first) => attempt().catch((last) => fail(pick(first, last))));
      },
  );

const landThenFail = (rows) => ((rows.row = "new"), fail());
const landAll = (rows, keys) => ((rows.row = "new"), keys);
function onlySecondTime() {
  let calls = 0;
  return bedeck.validate(() => ++calls > 1);
}

test.each([
  [
    "a batch whose second part is over a limit",
    () => [batch({ maxSize: 1 }), bedeck.rateLimit({ max: 1, window: 1000 })],
    landAll,
  ],
  ["a batch whose first part is invalid", () => [batch({ maxSize: 1 }), onlySecondTime()], landAll],
  [
    "a user's retry that meets an open circuit",
    () => [twice((_, last) => last), circuitBreaker({ failures: 1 })],
    landThenFail,
  ],
  [
    "a user's retry that rejects with an earlier refusal",
    () => [twice((first) => first), onlySecondTime()],
    landThenFail,
  ],
])("a refusal drops if a write has landed too: %s", async (_, below, write) => {
  const rows = rowsWith(memoize, below(), write);
  await rows.load(1);
  await expect(rows.save(["a", "b"])).rejects.toHaveProperty("member", "Rows.save");
  expect(await rows.load(1)).toBe("new");
});

test("a write that timed out in a queue drops, because it may yet run", async () => {
  const rows = rowsWith(memoize, [bedeck.timeout((ms) => ms), bedeck.concurrency(1)], manualBody());
  track(rows.save(60_000));
  await rows.load(1);
  track(rows.save(10));
  await advance(10);
  expect(cacheOf(rows, "load").size).toBe(0);
});

test("a refused call drops nothing, though another begins in the same tick", async () => {
  const rows = rowsWith(memoize, [bedeck.validate((isValid) => isValid)], manualBody());
  await rows.load(1);
  const calls = [false, true].map((isValid) => track(rows.save(isValid)));
  await flush();
  expect([...calls.map(({ state }) => state), cacheOf(rows, "load").size]).toEqual([
    "rejected",
    "pending",
    1,
  ]);
});

describe("after a failed write, a memoized result with staleIfError", () => {
  async function setUp(options) {
    const read = vi.fn((rows) => rows.row);
    const rows = rowsWith(
      memoize({ ttl: 1000, staleIfError: 5000, ...options }),
      [],
      landThenFail,
      read,
    );
    await Promise.all([rows.load(1), rows.load(2)]);
    await expect(rows.save()).rejects.toThrow("failed");
    return { rows, read };
  }

  test.each([{}, { staleWhileRevalidate: 9000 }])("is loaded anew, with %j", async (options) => {
    const { rows } = await setUp(options);
    expect([await rows.load(1), await rows.load(2)]).toEqual(["new", "old"]);
  });

  test("is served in an outage, for the stale window from the write", async () => {
    const { rows, read } = await setUp();
    read.mockImplementation(() => fail(httpError(503)));
    await advance(4999);
    expect(await rows.load(1)).toBe("old");
    await advance(1);
    await expect(rows.load(1)).rejects.toThrow("HTTP 503");
  });

  test("is served while it revalidates again, once it has been replaced", async () => {
    const { rows } = await setUp({ staleWhileRevalidate: 9000 });
    await rows.load(1);
    rows.row = "newer";
    await advance(1000);
    expect(await rows.load(1)).toBe("new");
  });

  test("is not filled by a load that began before the write", async () => {
    const body = manualBody();
    const rows = rowsWith(memoize({ ttl: 1000, staleIfError: 5000 }), [], landThenFail, body);
    track(rows.load(1));
    await expect(rows.save()).rejects.toThrow("failed");
    body.calls[0].resolve("old");
    await flush();
    expect(cacheOf(rows, "load").has(1)).toBe(false);
  });
});

test.each([
  ["stays in a store that has staleIfError", { staleIfError: 5000 }, "old"],
  ["leaves a store that has none", {}, "new"],
])("after a failed write, a result %s", async (_, options, expected) => {
  const cache = compose(
    memoize({ ttl: 1000, staleIfError: 5000 }),
    cached({ store: new Map(), namespace: "n", ttl: 1000, ...options }),
  );
  const rows = rowsWith(cache, [], landThenFail);
  await rows.load(1);
  await expect(rows.save()).rejects.toThrow("failed");
  expect(await rows.load(1)).toBe(expected);
});
