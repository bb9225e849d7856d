import * as bedeck from "bedeck";
import { defineDecorator, metadataKey, perInstance, settle, signalOf } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { fail, isCollected, revokedProxy } from "../support/helpers.js";

describe("perInstance", () => {
  test("makes one state for each instance, even an undefined one", () => {
    const create = vi.fn(() => undefined);
    const stateOf = perInstance(create);
    const selves = [{}, Object.freeze({}), class {}];
    for (const self of [...selves, ...selves]) expect(stateOf(self)).toBeUndefined();
    expect(create.mock.calls.map(([self]) => selves.indexOf(self))).toEqual([0, 1, 2]);
  });

  test("keeps apart an object, its heir and its proxy, and leaves no mark", () => {
    const stateOf = perInstance(() => ({}));
    const parent = {};
    const selves = [parent, Object.create(parent), new Proxy(parent, {})];
    expect(new Set([...selves, ...selves].map((self) => stateOf(self))).size).toBe(3);
    expect(Reflect.ownKeys(parent)).toEqual([]);
    expect(perInstance(() => ({}))(parent)).not.toBe(stateOf(parent));
  });

  test("shares one state between calls without an instance, and none between primitives", () => {
    const stateOf = perInstance(() => ({}));
    expect(stateOf(undefined)).toBe(stateOf(null));
    expect(new Set([undefined, 1, 2].map((self) => stateOf(self))).size).toBe(3);
  });

  test("lets a state go with its instance", async () => {
    const stateOf = perInstance((self) => ({ self }));
    expect(await isCollected(new WeakRef(stateOf({})))).toBe(true);
    expect(stateOf({})).toBeDefined();
  });

  test("lets go of an instance after one long run of calls", async () => {
    const stateOf = perInstance((self) => ({ self }));
    const busy = new WeakRef({});
    for (let call = 0; call < 1500; call++) stateOf(busy.deref());
    expect(await isCollected(busy)).toBe(true);
    expect(stateOf({})).toBeDefined();
  });

  test("keeps instances apart through long runs of calls, and then lets them go", async () => {
    const stateOf = perInstance((self) => ({ self }));
    const last = (() => {
      const selves = [{}, {}, {}];
      let mistakes = 0;
      for (const runLength of [1, 7, 2500]) {
        for (let call = 0; call < 10_000; call++) {
          const self = selves[Math.floor(call / runLength) % 3];
          if (stateOf(self).self !== self) mistakes++;
        }
      }
      expect(mistakes).toBe(0);
      return selves.map((self) => new WeakRef(self));
    })();
    expect(await Promise.all(last.map(isCollected))).toEqual([true, true, true]);
    expect(stateOf({})).toBeDefined();
  });
});

describe("settle", () => {
  const double = (n) => n * 2;

  test("is synchronous when the function is", () => {
    expect(settle(() => 2, double)).toBe(4);
    expect(settle(() => fail(3), fail, double)).toBe(6);
    expect(() => settle(() => fail(), double)).toThrow("failed");
    expect(
      settle(
        () => ({ then: 1 }),
        (value) => value.then,
      ),
    ).toBe(1);
  });

  test("turns any thenable into a native promise", async () => {
    const result = settle(() => Object.assign(() => {}, { then: (resolve) => resolve(2) }), double);
    expect(result).toBeInstanceOf(Promise);
    expect(await result).toBe(4);
    expect(await settle(() => Promise.reject(3), fail, double)).toBe(6);
  });

  test("does not give onError what onValue throws", async () => {
    expect(() =>
      settle(
        () => 1,
        () => fail(),
        double,
      ),
    ).toThrow("failed");
    await expect(
      settle(
        async () => 1,
        () => fail(),
        double,
      ),
    ).rejects.toThrow("failed");
  });
});

describe("signalOf", () => {
  const [first, second] = [new AbortController().signal, new AbortController().signal];

  test("finds the first signal, alone or in a plain object", () => {
    expect(signalOf([1, null, first, second])).toBe(first);
    expect(signalOf([{ signal: first }, second])).toBe(first);
    expect(signalOf([Object.assign(Object.create(null), { signal: first })])).toBe(first);
  });

  test("passes over everything else", () => {
    const odd = [
      new AbortController(),
      [first],
      { signal: "SIGINT" },
      { aborted: true },
      { options: { signal: first } },
      revokedProxy(),
      {
        get signal() {
          return fail();
        },
      },
    ];
    expect(signalOf(odd)).toBeUndefined();
    expect(signalOf([...odd, second])).toBe(second);
  });
});

describe("metadataKey", () => {
  const key = metadataKey("note");
  const note = (value) => {
    const set = (_, member) => key.set(member.context, value);
    return defineDecorator("note", { class: set, field: set, method: set });
  };
  @note("parent")
  class Parent {
    @note(1) a;
    @note(2) b;
  }
  class Child extends Parent {
    @note(3) b;
    @note(undefined) c;
  }
  @note("grandchild")
  class Grandchild extends Child {}

  test("is inherited, and never written to a parent", () => {
    expect(key.entries(Parent)).toEqual([
      ["a", 1],
      ["b", 2],
    ]);
    for (const Class of [Child, Grandchild, class extends Child {}]) {
      expect(key.entries(Class)).toEqual([
        ["a", 1],
        ["b", 3],
        ["c", undefined],
      ]);
    }
    expect([Parent, Child, Grandchild].map((Class) => key.get(Class))).toEqual([
      "parent",
      "parent",
      "grandchild",
    ]);
    expect([
      key.get(Child, "a"),
      key.get(Child, "b"),
      key.get(Parent, "b"),
      key.get(Parent, "toString"),
    ]).toEqual([1, 3, 2, undefined]);
  });

  test("keeps apart keys of one name, and static and instance members of one name", () => {
    expect(metadataKey("note").entries(Parent)).toEqual([]);
    class Both {
      @note("static") static make() {}
      @note("instance") make() {}
      @note("only") static other() {}
    }
    expect(key.entries(Both)).toEqual([
      ["make", "static"],
      ["other", "only"],
      ["make", "instance"],
    ]);
    expect([key.get(Both, "make"), key.get(Both, "other"), key.get(Map)]).toEqual([
      "instance",
      "only",
      undefined,
    ]);
  });

  test("says what is wrong", () => {
    expect(() => key.get(new Parent())).toThrow(
      'Metadata key "note" is read from a class, got an object.',
    );
    expect(() => key.set({ kind: "field", name: "a", addInitializer() {} }, 1)).toThrow(
      "@note on a: the compiler gave no metadata. Use TypeScript 5.2",
    );
    expect(() => key.set("a", 1)).toThrow("experimentalDecorators");
  });
});

describe.each([
  ["PermissionDeniedError", "PERMISSION_DENIED", ["A.b", "forbidden", "x"]],
  ["ValidationError", "VALIDATION", ["A.b", []]],
  ["InjectionError", "INJECTION", [["A.b"], "x"]],
  ["TimeoutError", "TIMEOUT", ["A.b", 1]],
  ["CircuitOpenError", "CIRCUIT_OPEN", ["A.b"]],
  ["RateLimitError", "RATE_LIMIT", ["A.b", 1]],
  ["QueueFullError", "QUEUE_FULL", ["A.b"]],
])("%s", (name, code, args) => {
  const Class = bedeck[name];

  test("has its name and code, and names the place", () => {
    const error = new Class(...args);
    expect([error.name, error.code, error instanceof Error]).toEqual([name, code, true]);
    expect(error.stack).toMatch(new RegExp(`^${name}: A\\.b`));
  });

  test("is told from look-alikes, and from a user's subclass", () => {
    class Own extends Class {}
    const other =
      name === "TimeoutError" ? new bedeck.QueueFullError("") : new bedeck.TimeoutError("", 1);
    const values = [new Class(...args), new Own(...args), other, { name, code }, null];
    expect(values.map((value) => value instanceof Class)).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
    expect(values.map((value) => value instanceof Own)).toEqual([false, true, false, false, false]);
  });
});

test("signalOf finds a signal that a proxy only gives when asked", () => {
  const { signal } = new AbortController();
  const options = new Proxy({}, { get: (_, key) => (key === "signal" ? signal : undefined) });
  expect(signalOf([options])).toBe(signal);
});
