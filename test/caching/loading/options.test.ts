import { cacheOf, invalidates, memoize } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { advance, asyncServiceWith, fail, heavyTest, muteConsole } from "../../support/helpers.js";
import { run } from "../../support/processes.js";
import { bothCaches, manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

class Id {
  constructor(text) {
    this.text = text;
  }
  toJSON() {
    return this.text;
  }
}
const Namesake = class Id {
  toJSON() {
    return "a";
  }
};

describe.each(bothCaches)("$name", ({ name, make }) => {
  function counting(options) {
    let loads = 0;
    return asyncServiceWith(make(options), () => ++loads);
  }

  describe("a ttl function", () => {
    test("gives each result its lifetime, once", async () => {
      const ttl = vi.fn((result, ms) => ms);
      const service = counting({ ttl });
      const both = async () => [await service.run(10), await service.run(20)];
      await both();
      await advance(9);
      expect(await both()).toEqual([1, 2]);
      expect([ttl.mock.calls, ttl.mock.contexts[0]]).toEqual([
        [
          [1, 10],
          [2, 20],
        ],
        service,
      ]);
      await advance(1);
      expect(await both()).toEqual([3, 2]);
    });

    test("is followed by the stale windows, and below 0 keeps nothing", async () => {
      const service = counting({ ttl: (_, ms) => ms, staleWhileRevalidate: 100 });
      expect([await service.run(-1), await service.run(-1)]).toEqual([1, 2]);
      expect([await service.run(0), await service.run(0)]).toEqual([3, 3]);
    });

    test.each([NaN, "5m", undefined])(
      "that gives %s is reported, and costs no result",
      async (ms) => {
        const onError = vi.fn();
        const service = counting({ ttl: () => ms, onError });
        expect([await service.run(), await service.run()]).toEqual([1, 2]);
        expect(onError.mock.calls[0][0].message).toContain(
          `@${name} on Service.run: "ttl" must return milliseconds`,
        );
      },
    );
  });

  describe("byValue", () => {
    test("compares instances by class and toJSON, at any depth", async () => {
      const service = counting({ byValue: [Id, Namesake, Buffer] });
      const keys = () => [
        new Id("a"),
        new Id("b"),
        new Namesake(),
        "a",
        { ids: [new Id("a")] },
        Buffer.from("a"),
      ];
      const results = [];
      for (const key of [...keys(), ...keys()]) results.push(await service.run(key));
      expect(results).toEqual([1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6]);
    });

    test("leaves a subclass to its identity", async () => {
      const service = counting({ byValue: [Id] });
      class Scoped extends Id {}
      const twice = async () => [
        await service.run(new Scoped("a")),
        await service.run(new Scoped("a")),
      ];
      if (name === "memoize") expect(await twice()).toEqual([1, 2]);
      else await expect(twice()).rejects.toThrow("an instance of Scoped has only an identity");
    });

    test.each([
      ["throws", () => fail()],
      [
        "returns the instance",
        function () {
          return this;
        },
      ],
    ])("runs uncached if toJSON %s", async (_, toJSON) => {
      class Odd {}
      Odd.prototype.toJSON = toJSON;
      const service = counting({ byValue: [Odd] });
      expect([await service.run(new Odd()), await service.run(new Odd())]).toEqual([1, 2]);
    });

    test.each([[[class {}]], [[undefined]], [Id]])("refuses %s", (byValue) => {
      expect(() => counting({ byValue })).toThrow(
        '"byValue" must be a list of classes that have toJSON',
      );
    });
  });

  test("onLookup hears how each call was answered, and cannot fail it", async () => {
    muteConsole("error");
    const onLookup = vi.fn(() => fail());
    const { call, finish } = manualService(make({ onLookup, staleWhileRevalidate: 100 }));
    const outcomes = [await call(1), await call(1)];
    await finish("resolve", "a");
    outcomes.push(await call(1));
    await advance(100);
    outcomes.push(await call(1));
    expect(outcomes.map(({ value }) => value)).toEqual(["a", "a", "a", "a"]);
    expect(onLookup.mock.calls.flat()).toEqual(
      ["miss", "joined", "hit", "stale"].map((outcome) => ({ member: "Service.run", outcome })),
    );
  });

  heavyTest.each([
    [
      "a million rows",
      () => Array(1e6).fill(Object.defineProperty({}, "id", { get: () => fail() })),
    ],
    ["a Set", () => new Set(Array(250_001).keys())],
    ["many small objects", () => Array.from({ length: 90_000 }, (_, id) => ({ id, name: "" }))],
  ])("past 250,000 values in %s, a call runs uncached, which is reported once", async (_, make) => {
    const onError = vi.fn();
    const [service, rows] = [counting({ onError }), make()];
    expect([await service.run(rows), await service.run(rows)]).toEqual([1, 2]);
    expect(onError.mock.calls).toEqual([
      [expect.objectContaining({ message: expect.stringContaining("over 250000 values") })],
    ]);
  });
});

test("a result that is set gets its lifetime from the ttl function", async () => {
  const service = asyncServiceWith(memoize({ ttl: (_, ms) => ms }), () => "loaded");
  cacheOf(service, "run").set([10], Promise.resolve("set"));
  await advance(9);
  expect(await service.run(10)).toBe("set");
  await advance(1);
  expect(await service.run(10)).toBe("loaded");
});

heavyTest(
  "a promise that is set and rejects is unhandled just if a caller ignores it",
  async () => {
    const script = `
    const { cacheOf, memoize } = require("bedeck");
    const service = { run: memoize(async () => {}, { kind: "method", name: "run", addInitializer() {} }) };
    process.on("unhandledRejection", (reason) => console.log(reason));
    for (const key of ["alone", "ignored"]) cacheOf(service, "run").set([key], Promise.reject(key));
    service.run("ignored");`;
    expect(await run(process.execPath, ["-e", script])).toBe("ignored\n");
  },
);

test("options may be inherited, and are read once", async () => {
  let loads = 0;
  const defaults = { ttl: 10 };
  const service = asyncServiceWith(memoize(Object.create(defaults)), () => ++loads);
  defaults.ttl = 1000;
  await service.run();
  await advance(10);
  expect(await service.run()).toBe(2);
});

test("an onLookup that reads the cache's size does not disturb it", async () => {
  let loads = 0;
  const onLookup = () => cacheOf(service, "run").size;
  const service = asyncServiceWith(memoize({ ttl: 1000, onLookup }), () => ++loads);
  expect([await service.run(1), await service.run(2), await service.run(2)]).toEqual([1, 2, 2]);
});

test("a whenResult that returns a promise is reported, and the result is kept", async () => {
  const report = muteConsole("error");
  const service = asyncServiceWith(memoize({ whenResult: async () => fail() }), () => ({}));
  expect(await service.run()).toBe(await service.run());
  expect(report.mock.calls[0][0].message).toContain('"whenResult" returned a promise');
});

test.each([0, "", false, NaN])("the handles reach the entry of the key %s, and no other", (key) => {
  class Rows {
    @memoize load() {}
    @invalidates("load", (id) => [id]) save() {}
  }
  const rows = new Rows();
  const cache = cacheOf(rows, "load");
  for (const each of [key, "other"]) cache.set([each], "set");
  expect([rows.load(key), cache.has(key)]).toEqual(["set", true]);
  rows.save(key);
  expect([cache.has(key), cache.has("other")]).toEqual([false, true]);
});
