import * as bedeck from "bedeck";
import { cached, cacheTag, compose, invalidates, memoize } from "bedeck";
import { describe, expect, test } from "vitest";
import { deferred, fail, flush, httpError } from "../support/helpers.js";

const tag = cacheTag("row");
const nothing = () => {};

describe.each([
  ["by name", invalidates("load")],
  ["by tag", invalidates(() => [tag()])],
])("@invalidates %s", (_, decorator) => {
  /** Whether a failed call under a stack drops the cached row. `prepare` calls come before. */
  async function drops(below, body, prepare = 0, options = {}) {
    class Rows {
      loads = 0;
      getLoggedInUser() {}
      @memoize({ ttl: 60_000, tags: () => [tag()], ...options }) load() {
        return ++this.loads;
      }
      @compose(decorator, below) async save() {
        return body.call(this);
      }
      @bedeck.requiresPermission("audit") audit() {}
    }
    const rows = new Rows();
    for (let call = 0; call < prepare; call++) await rows.save(1).catch(nothing);
    const before = rows.load();
    await expect(rows.save(1)).rejects.toThrow();
    return rows.load() !== before;
  }

  test.each([
    ["an outage", nothing, () => fail(httpError(503))],
    ["a 409", nothing, () => fail(httpError(409))],
    ["a timeout", bedeck.timeout(0), () => deferred().promise],
    ["an invalid result", bedeck.validate({ returns: () => false }), nothing],
    [
      "a refusal of a call that the body made",
      nothing,
      function () {
        this.audit();
      },
    ],
    [
      "a refusal of the second attempt",
      compose(bedeck.retry({ delay: 0 }), bedeck.circuitBreaker({ failures: 1 })),
      () => fail(),
    ],
  ])("drops after %s", async (_, below, body) => {
    expect(await drops(below, body)).toBe(true);
  });

  test.each([
    ["a guard", bedeck.requiresPermission("save"), 0],
    ["a rule", bedeck.validate(() => false), 0],
    ["a limit", bedeck.rateLimit({ max: 1, window: 60_000 }), 1],
    ["an open circuit", bedeck.circuitBreaker({ failures: 1 }), 1],
  ])("keeps when %s refuses the call", async (_, below, prepare) => {
    expect(await drops(below, () => fail(), prepare)).toBe(false);
  });

  test("has the next call load, though the cache has staleIfError", async () => {
    expect(await drops(nothing, () => fail(), 0, { staleIfError: 1000 })).toBe(true);
  });
});

test.each([
  ["by name", () => invalidates("load", () => [])],
  ["by tag", (tag) => invalidates(() => [tag()])],
])(
  "@invalidates %s drops a @memoize above a @cached again once the store has answered",
  async (_, make) => {
    const [map, deleting] = [new Map(), deferred()];
    const store = {
      get: (key) => map.get(key),
      set: (key, value) => map.set(key, value),
      delete: (key) => deleting.promise.then(() => map.delete(key)),
    };
    const stored = cacheTag("stored row", { store });
    const tags = () => [stored()];
    class Rows {
      row = "old";
      @memoize({ tags }) @cached({ store, namespace: "rows", ttl: 60_000, tags }) async load() {
        return this.row;
      }
      // Declared anew, since reads through the same declaration wait for its delete.
      @make(cacheTag("stored row", { store })) async save() {
        this.row = "new";
      }
    }
    const rows = new Rows();
    await rows.load();
    const saving = rows.save();
    await flush();
    const during = rows.load();
    await flush();
    deleting.resolve();
    await Promise.all([saving, during]);
    expect(await rows.load()).toBe("new");
  },
);

describe("a refusal under the method's own name drops too, if the body had run", () => {
  const refuseZero = bedeck.validate((depth) => depth > 0);
  class Rows {
    row = "old";
    @memoize load() {
      return this.row;
    }
    @refuseZero save() {}
  }
  class ThroughSuper extends Rows {
    @invalidates("load") save() {
      this.row = "new";
      super.save(0);
    }
  }
  class Recursive extends Rows {
    @invalidates("load") @refuseZero write(depth) {
      this.row = "new";
      this.write(depth - 1);
    }
    save = this.write;
  }
  class Retried extends Rows {
    @invalidates("load") @bedeck.retrySync @bedeck.circuitBreaker({ failures: 1 }) write() {
      this.row = "new";
      fail();
    }
    save = this.write;
  }

  test.each([ThroughSuper, Recursive, Retried])("%o", (Class) => {
    const rows = new Class();
    rows.load();
    expect(() => rows.save(1)).toThrow(expect.objectContaining({ member: expect.any(String) }));
    expect(rows.load()).toBe("new");
  });
});

test("an override's own refusal drops nothing, though its parent has the method too", () => {
  class Rows {
    @memoize load() {
      return {};
    }
    save() {}
  }
  class Checked extends Rows {
    @invalidates("load") @bedeck.validate(() => false) save(_row) {}
  }
  const rows = new Checked();
  const kept = rows.load();
  expect(() => rows.save(1)).toThrow(bedeck.ValidationError);
  expect(rows.load()).toBe(kept);
});

test("a nested call that a decorator above refuses does not pass for the write's own refusal", () => {
  class Rows {
    row = "old";
    @memoize load() {
      return this.row;
    }
    @bedeck.validate((depth) => depth > 0) @invalidates("load") save(depth) {
      this.row = "new";
      this.save(depth - 1);
    }
  }
  const rows = new Rows();
  rows.load();
  expect(() => rows.save(1)).toThrow(bedeck.ValidationError);
  expect(rows.load()).toBe("new");
});

test.each([{}, { ttl: 60_000 }, { maxSize: 5 }])(
  "a failed write expires memory above a store that it spares, whose entry may be long gone: %j",
  async (options) => {
    const store = new Map();
    class Rows {
      row = "old";
      @memoize(options)
      @cached({ store, namespace: "spared", ttl: 50, staleIfError: 50 })
      async load() {
        return this.row;
      }
      @invalidates("load", () => []) async save() {
        this.row = "new";
        throw new Error("the answer was lost");
      }
    }
    const rows = new Rows();
    await rows.load();
    store.clear();
    await expect(rows.save()).rejects.toThrow("the answer was lost");
    expect(await rows.load()).toBe("new");
    store.clear();
    rows.row = "newer";
    expect(await rows.load()).toBe("new");
  },
);
