import { cached, storeOf } from "bedeck";
import * as devalue from "devalue";
import { describe, expect, test, vi } from "vitest";
import { asyncServiceWith, fail, revokedProxy } from "../../support/helpers.js";

function setUp(result, options) {
  const [store, errors] = [new Map(), []];
  const onError = (error) => errors.push(error);
  const decorator = cached({ store, namespace: "n", ttl: 60_000, onError, ...options });
  return { service: asyncServiceWith(decorator, () => result), store, errors };
}

test("the refusal of a result that JSON would change names the path and the class", async () => {
  const { service, errors } = setUp({ order: { placedAt: new Date() } });
  await service.run();
  expect(errors[0].cause.message).toBe("The value at order.placedAt is an instance of Date.");
});

class Row {
  constructor(readonly value) {}
}

test.each([
  [{ page: { rows: [new Row(1)] } }, "The value at page.rows[0] is an instance of Row."],
  [[[1, NaN]], "The value at [0][1] is NaN."],
  [{ "two\nlines": () => {} }, "The value at two\\u000alines is a function."],
  [new Row(1), "The result is an instance of Row."],
])("so does its own message: %#", async (result, place) => {
  const { service, errors } = setUp(result);
  await service.run();
  expect(errors[0].message).toContain(place);
});

test.each([
  ["an instance", [new Row(new Row(new Date(0)))], undefined],
  ["a Map in an instance", new Row(new Map([[1, 2]])), "Map"],
  ["a Set", { ids: new Set([1]) }, "Set"],
  [
    "an instance with only private fields",
    new (class Secret {
      #value = 1;
      get value() {
        return this.#value;
      }
    })(),
    "Secret",
  ],
])("with JSON as the codec, %s is reported only if it is emptied", async (_, result, lost) => {
  const { service, store, errors } = setUp(result, { codec: JSON });
  await service.run();
  expect([store.size, ...errors.map(String)]).toEqual(
    lost ? [1, expect.stringContaining(`instance of ${lost},`)] : [1],
  );
});

class Money {
  cents = 1;
}
const flattening = {
  stringify: (value) => devalue.stringify(value, { Money: (each) => each instanceof Money && 1 }),
  parse: (text) => devalue.parse(text, { Money: () => "0.01" }),
};

test.each([
  ["a Map", new Map([["price", new Money()]])],
  ["a Set", new Set([new Money()])],
])("a class that the codec loses inside %s is reported", async (_, result) => {
  const { service, errors } = setUp(result, { codec: flattening });
  await service.run();
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringContaining("an instance of Money"),
  ]);
});

test("a plain object that the codec gives back as something else is reported", async () => {
  const { service, errors } = setUp({}, { codec: { stringify: () => "", parse: () => "" } });
  await service.run();
  expect(errors[0].message).toContain("an instance of Object");
});

test("a result that the codec cannot read back is not stored, and the cause is named", async () => {
  const cause = new Error("no such class");
  const codec = { stringify: JSON.stringify, parse: () => fail(cause) };
  const { service, store, errors } = setUp({}, { codec });
  await service.run();
  expect([store.size, errors[0].cause]).toEqual([0, cause]);
  expect(errors[0].message).toContain("so the result was not stored: Error: no such class");
});

test("a result whose ttl function gives 0 is not written", async () => {
  const { service, store, errors } = setUp("result", { ttl: () => 0 });
  expect([await service.run(), store.size, errors]).toEqual(["result", 0, []]);
});

test("a cycle, a Map and a Set that the codec keeps are not reported", async () => {
  const result = { map: new Map([[new Date(1), new Set([new Date(2)])]]) };
  const { service, errors } = setUp(Object.assign(result, { self: result }), { codec: devalue });
  await service.run();
  expect([await service.run(), errors]).toEqual([result, []]);
});

test.each([
  ["format", { bedeck: "9" }, "corrupt"],
  ["lifetime", { ttl: "1e9" }, "corrupt"],
  ["list of tags", { tags: [] }, "corrupt"],
  ["encoded result", { encoded: ["[1]"] }, 'needs the "codec"'],
])("a stored value whose %s has the wrong type is a miss", async (_, change, problem) => {
  const { service, store, errors } = setUp("loaded", { codec: devalue, ttl: () => 60_000 });
  await service.run();
  for (const [key, text] of store) {
    store.set(key, JSON.stringify({ ...JSON.parse(text), encoded: '["stored"]', ...change }));
  }
  expect(await service.run()).toBe("loaded");
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining(problem)]);
});

test("deleting a call whose key cannot be made asks nothing of the store", async () => {
  const { service, store } = setUp(1);
  const remove = vi.spyOn(store, "delete");
  await storeOf(service, "run").delete(revokedProxy());
  expect(remove).not.toHaveBeenCalled();
});

test("a static method and an instance method of one name do not share a namespace", async () => {
  const options = { store: new Map(), namespace: "n", ttl: 1000, onError() {} };
  class Users {
    @cached(options) static async count() {
      return "static";
    }
    @cached(options) async count() {
      return "instance";
    }
  }
  expect([await Users.count(), await new Users().count()]).toEqual(["static", "instance"]);
});

describe("a mistake that every call repeats is reported once", () => {
  const parsing = () => ({ get: () => ({ parsed: true }), set() {}, delete() {} });
  test.each([
    ["a Date without a codec", new Date(), {}, 'Pass a "codec"'],
    ["a codec that throws", new Money(), { codec: devalue }, "non-POJO"],
    ["a ttl that is no number", 1, { ttl: () => "soon" }, "must return milliseconds"],
    ["a ttl without end", 1, { ttl: () => Infinity }, "must return a finite number"],
    ["a store that parses", 1, { store: parsing() }, "get must give the text that was set"],
  ])("%s", async (_, result, options, words) => {
    const { service, store, errors } = setUp(result, options);
    for (let id = 0; id < 100; id++) expect(await service.run(id)).toBe(result);
    expect([errors.map(({ message }) => message), store.size]).toEqual([
      [expect.stringContaining(words)],
      0,
    ]);
  });
});
