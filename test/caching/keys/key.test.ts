import { cached } from "bedeck";
import fc from "fast-check";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import { asyncServiceWith, fail, heavyTest, revokedProxy, runs } from "../../support/helpers.js";
import { counter } from "../counter.js";

function shareEntry(first, second, options) {
  const service = counter(options);
  return service.run(...first) === service.run(...second);
}

const { signal } = new AbortController();
const [operator, otherOperator] = [Symbol("op"), Symbol("op")];
class Point {
  x = 1;
}
class Tags extends Array {}
const bare = (fields) => Object.assign(Object.create(null), fields);
const long = (last) => [...Array(100).keys(), last];

test.each(
  [
    [
      [1, "a"],
      [1, "b"],
    ],
    [[/a/], [/b/]],
    [[1], ["1"]],
    [[1], [1n]],
    [[[1], 2], [[1, 2]]],
    [[null], [NaN]],
    [[null], []],
    [[undefined, 1], [1]],
    [[{}], []],
    [[{}], [[]]],
    [[{}], [bare({})]],
    [[{ a: undefined }], [{}]],
    [[{ a: 1, b: 2 }], [{ b: 2, a: 1 }]],
    [[{ a: 1 }], ["Object", "a", 1]],
    [
      [["a"], ["b"]],
      [["a", "b"], []],
    ],
    [[{ [operator]: 1 }], [{ [otherOperator]: 1 }]],
    [[{ a: { [operator]: 1 } }], [{ a: { [otherOperator]: 1 } }]],
    [
      [Object.defineProperty({}, "id", { value: 1 })],
      [Object.defineProperty({}, "id", { value: 2 })],
    ],
    [[Array(1)], [[undefined]]],
    [[Array(1)], [Array(2)]],
    [[Object.assign([1], { total: 2 })], [[1]]],
    [[Object.assign(Array(1), { a: 1 })], [Object.assign(Array(1), { a: 2 })]],
    [[new Date(1)], [new Date(2)]],
    [[new Date(1)], [1]],
    [[new Date(1)], [Object.assign(new Date(1), { zone: 1 })]],
    [[new Set([1])], [[1]]],
    [[new Set([1, 2])], [new Set([2, 1])]],
    [[new Map([["a", 1]])], [new Map([["a", 2]])]],
    [[Object.assign(new Map(), { a: 1 })], [new Map([["a", 1]])]],
    [[new URL("a:b")], [new URL("a:c")]],
    [[new URL("a:b")], ["a:b"]],
    [[new URLSearchParams("a=1")], [new URLSearchParams("a=2")]],
    [[new Point()], [new Point()]],
    [[[new Point()]], [[new Point()]]],
    [[Tags.of(1)], [Tags.of(1)]],
    [[() => 1], [() => 1]],
    [[[[Object.setPrototypeOf(() => 1, null)]]], [[[Object.setPrototypeOf(() => 2, null)]]]],
    [[[["a,b"]]], [[["a", "b"]]]],
    [[[[1]]], [[["1"]]]],
    [[[[1]]], [[[1n]]]],
    [[[[1, 2]]], [[[12]]]],
    [[long(1)], [long(2)]],
    [[[[], [operator, operator, otherOperator]]], [[[], [operator, otherOperator, otherOperator]]]],
    [[signal, 1], [1]],
    [[{ signal, page: 1 }], [{ signal, page: 2 }]],
    [[signal, signal], [signal]],
    [
      [signal, signal],
      [undefined, signal],
    ],
    [
      [signal, 1, signal],
      [undefined, 1, signal],
    ],
    [[{ signal }], [{}]],
    [[{ signal: "SIGINT" }], []],
    [[Object.assign(new Point(), { signal: undefined })], []],
    [[Object.create(bare({ a: 1 }))], [Object.create(bare({ a: 2 }))]],
    [[Object.create({ a: 1 })], [Object.create({ a: 2 })]],
  ].map((pair, index) => [index, ...pair]),
)("different arguments get two loads (pair %i)", (_, first, second) => {
  expect(shareEntry(first, second)).toBe(false);
  expect(shareEntry(second, first)).toBe(false);
  expect([shareEntry(first, first), shareEntry(second, second)]).toEqual([true, true]);
});

const part = { a: [1] };
test.each(
  [
    [[NaN], [NaN]],
    [
      [NaN, NaN],
      [NaN, NaN],
    ],
    [[0], [-0]],
    [[[[0]]], [[[-0]]]],
    [[1], [1, undefined, undefined]],
    [[], [undefined]],
    [[1], [1, signal]],
    [[1], [1, { signal: undefined }]],
    [[{ page: 1, signal }], [{ page: 1, signal: undefined }]],
    [[runInNewContext("({ ids: [1] })")], [{ ids: [1] }]],
    [[1], [1, { signal }]],
    [
      [signal, 1],
      [undefined, 1],
    ],
    [[], [signal]],
    [[{ page: 1, signal }], [{ page: 1 }]],
    [[bare({ page: 1, signal })], [bare({ page: 1 })]],
    [[new Date(NaN)], [new Date(NaN)]],
    [[long(1)], [long(1)]],
    [[[part, part]], [[{ a: [1] }, { a: [1] }]]],
  ].map((pair, index) => [index, ...pair]),
)("equal arguments get one load (pair %i)", (_, first, second) => {
  expect([shareEntry(first, second), shareEntry(second, first)]).toEqual([true, true]);
});

test("dates go by content under a fake clock too", () => {
  const before = new Date(1);
  vi.useFakeTimers();
  expect([shareEntry([before], [new Date(1)]), shareEntry([before], [new Date(2)])]).toEqual([
    true,
    false,
  ]);
});

test("content counts as it was at the time of the call", () => {
  const service = counter();
  const filter = { page: 1, tags: ["a"] };
  const results = [service.run(filter)];
  filter.page = 2;
  results.push(service.run(filter));
  filter.tags.push("b");
  results.push(service.run(filter), service.run({ page: 1, tags: ["a"] }));
  expect(results).toEqual([1, 2, 3, 1]);
});

test("what `key` returns is compared by the same rules", () => {
  const options = { key: (user) => ({ id: user.id }) };
  expect(shareEntry([{ id: 1, a: 1 }], [{ id: 1, a: 2 }], options)).toBe(true);
  expect(shareEntry([{ id: 1 }], [{ id: "1" }], options)).toBe(false);
  expect(shareEntry([1, 1], [1, 2], { key: (_, n) => n })).toBe(false);
  expect(shareEntry([1, 1], [2, 1], { key: (_, n) => n })).toBe(true);
});

describe("awkward data", () => {
  const nest = (depth, wrap, value) => Array.from({ length: depth }).reduce(wrap, value);
  const cyclic = (id) => {
    const value = { id };
    value.self = new Map([[value, new Set([value])]]);
    return value;
  };

  test.each([
    ["holds itself", cyclic],

    ["doubles at each of 200 levels", (id) => nest(200, (half) => [half, half], id)],
    ["is a huge sparse array", (id) => Object.assign(Array(2 ** 32 - 1), { 7: id })],
  ])("that %s is keyed by content", (_, make) => {
    const service = counter();
    expect([1, 2, 1].map((id) => service.run(make(id)))).toEqual([1, 2, 1]);
  });

  test("tells cycles apart by where they lead", () => {
    const build = (crossed) => {
      const [a, b] = [{ id: "a" }, { id: "b" }];
      a.child = { parent: a };
      b.self = b;
      b.child = crossed ? a.child : { parent: b };
      return [[a, b]];
    };
    expect([shareEntry(build(true), build(false)), shareEntry(build(true), build(true))]).toEqual([
      false,
      true,
    ]);
  });

  heavyTest.each([
    ["is 50,000 levels deep", (id) => nest(50_000, (next) => ({ next }), id)],
    ["is 250,000 items wide", (id) => Array(250_000).fill(id)],
  ])("that %s is keyed by content", (_, make) => {
    expect([shareEntry([make(1)], [make(1)]), shareEntry([make(1)], [make(2)])]).toEqual([
      true,
      false,
    ]);
  });

  heavyTest("whose getters never end is a miss", () => {
    const endless = () => ({
      get next() {
        return endless();
      },
    });
    expect(shareEntry([endless()], [endless()])).toBe(false);
  });
  test.each(
    [
      [
        "a throwing getter",
        {
          get id() {
            return fail();
          },
        },
      ],
      ["a revoked proxy", revokedProxy()],
    ].map(([name, value]) => [name, () => value]),
  )("that cannot be read, such as %s, is a miss", (_, value) => {
    expect(shareEntry([value()], [value()])).toBe(false);
  });
});

describe("two argument lists share an entry exactly when they are equal", () => {
  /** The slow, obvious comparison. */
  function equal(a, b) {
    if (a === b || Object.is(a, b)) return true;
    if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
    const prototype = Object.getPrototypeOf(a);
    if (prototype !== Object.getPrototypeOf(b)) return false;
    if (a instanceof Date) return equal(a.getTime(), b.getTime());
    if (a instanceof URL || a instanceof URLSearchParams) return String(a) === String(b);
    if (a instanceof Map || a instanceof Set) return equal([...a], [...b]);
    if (![Object.prototype, Array.prototype, null].includes(prototype)) return false;
    const [keys, others] = [Reflect.ownKeys(a), Reflect.ownKeys(b)];
    return (
      keys.length === others.length &&
      keys.every((key, at) => key === others[at] && equal(a[key], b[key]))
    );
  }
  const equalLists = (a, b) =>
    [...Array(Math.max(a.length, b.length)).keys()].every((at) => equal(a[at], b[at]));

  // A list is written as a program for a small stack machine. One changed step makes a near miss, and
  // running a program twice makes a copy.
  const plain = [
    0,
    -0,
    1,
    1n,
    NaN,
    "",
    "1",
    "a",
    "Object",
    "Text",
    "#0",
    "@2",
    '","',
    true,
    null,
    undefined,
  ];
  const identities = [operator, otherOperator, new Point(), new Point(), fail];
  const builders = [
    (stack) => [...stack.splice(-2)],
    (stack) => [...stack.splice(-1)],
    () => [],
    (stack) => ({ a: stack.pop() }),
    (stack) => ({ a: stack.pop(), b: stack.pop() }),
    (stack) => ({ b: stack.pop(), a: stack.pop() }),
    (stack) => bare({ a: stack.pop() }),
    (stack) => new Set(stack.splice(-2)),
    (stack) => new Map([[stack.pop(), stack.pop()]]),
    (stack) => Object.assign([], { 1: stack.pop() }),
    (stack) => Array(30).fill(stack.pop()),
    (stack) => stack.at(-1),
    (stack) => new Date(stack.length),
    (stack) => new URL(`a:${stack.length}`),
    (stack) => new URLSearchParams({ a: stack.length }),
  ];
  const execute = (program) =>
    program.reduce((stack, step) => (stack.push(step(stack)), stack), []);
  const familyOf = (leaves) => {
    const step = fc.oneof(
      fc.constantFrom(...leaves).map((leaf) => () => leaf),
      fc.constantFrom(...builders),
    );
    return fc
      .tuple(
        fc.array(step, { maxLength: 7 }),
        fc.array(fc.tuple(fc.nat(7), fc.array(step, { maxLength: 1 }), fc.nat(1)), {
          maxLength: 8,
        }),
      )
      .map(([program, edits]) =>
        [
          program,
          program,
          ...edits.map(([at, steps, cut]) => program.toSpliced(at, cut, ...steps)),
        ].map(execute),
      );
  };

  test.each([{}, { maxSize: 100 }, { ttl: 1e9 }, { partition: () => 1 }])(
    "in memory, with %o",
    (options) => {
      fc.assert(
        fc.property(familyOf([...plain, ...identities]), (lists) => {
          const service = counter(options);
          const results = lists.map((list) => service.run(...list));
          return lists.every((a, i) =>
            lists.every((b, j) => (results[i] === results[j]) === equalLists(a, b)),
          );
        }),
        runs(1500),
      );
    },
  );

  test("in a store, across namespaces and partitions", async () => {
    const place = fc.tuple(
      fc.constantFrom("a", "a:b", 'a":"b', 'a":Call("b'),
      fc.constantFrom(undefined, "b", "undefined", 1, "1"),
    );
    await fc.assert(
      fc.asyncProperty(
        familyOf(plain),
        fc.array(place, { minLength: 1, maxLength: 3 }),
        async (lists, places) => {
          const store = new Map();
          const calls = [];
          for (const [namespace, id] of places) {
            const partition = id === undefined ? undefined : () => id;
            const service = asyncServiceWith(
              cached({ store, namespace, ttl: 1e9, partition }),
              () => calls.length,
            );
            for (const list of lists)
              calls.push({ namespace, id, list, result: await service.run(...list) });
          }
          const same = (a, b) =>
            a.namespace === b.namespace && a.id === b.id && equalLists(a.list, b.list);
          return calls.every((a) => calls.every((b) => (a.result === b.result) === same(a, b)));
        },
      ),
      runs(500),
    );
  });
});
