import {
  cached,
  circuitBreaker,
  compose,
  debounce,
  defineDecorator,
  fallback,
  invalidates,
  logged,
  memoize,
  optionalArguments,
  requiresPermission,
  retry,
  retrySync,
  validate,
  ValidationError,
  wrapAsyncMethod,
  wrapMethod,
} from "bedeck";
import { describe, expect, test } from "vitest";
import { asyncServiceWith, fail, serviceWith, thrownBy } from "../support/helpers.js";

const adds = (text) =>
  wrapMethod(
    "adds",
    (method) =>
      function (...args) {
        return `${text}(${method.apply(this, args)})`;
      },
  );

function membersOf(define) {
  const members = [];
  const record = (_, member) => void members.push(member);
  define(defineDecorator("spy", { method: record, field: record, getter: record, class: record }));
  return members;
}

describe("a member", () => {
  test("tells what it is", () => {
    const members = membersOf((spy) => {
      @spy
      class Cart {
        @spy static async load() {}
        @spy get total() {
          return 0;
        }
        @spy #items = [];
        size() {
          return this.#items.length;
        }
      }
      return Cart;
    });
    expect(
      members.map((each) => [
        each.kind,
        each.name,
        each.static,
        each.private,
        each.async,
        each.context.kind,
      ]),
    ).toEqual([
      ["method", "load", true, false, true, "method"],
      ["getter", "total", false, false, false, "getter"],
      ["field", "#items", false, true, false, "field"],
      ["class", "Cart", false, false, false, "class"],
    ]);
    expect(members[3].label(class Other {})).toBe("Cart");
  });

  test("has a label for whatever `this` is", () => {
    const [member, symbolic] = membersOf(
      (spy) =>
        class {
          @spy load() {}
          @spy [Symbol.iterator]() {}
        },
    );
    class Users {}
    const selves = [
      new Users(),
      Users,
      undefined,
      Object.create(null),
      1,
      class {
        static name() {}
      },
      { constructor: { name: "_Users" } },
      { constructor: { name: "_a_B" } },
    ];
    expect(selves.map((self) => member.label(self))).toEqual([
      "Users.load",
      "Users.load",
      "load",
      "load",
      "load",
      "load",
      "Users.load",
      "_a_B.load",
    ]);
    expect(symbolic.label(Users)).toBe("Users.Symbol(Symbol.iterator)");
    expect(member.misuse("no.", new Users())).toEqual(new TypeError("@spy on Users.load: no."));
  });
});

describe("a refusal", () => {
  test("is a rejection on an async method, through a whole stack", async () => {
    class Service {
      @validate((n) => n > 0) @logged @memoize async f(n) {
        return n;
      }
    }
    await expect(new Service().f(0)).rejects.toThrow(ValidationError);
  });

  test("by a user's wrapper is a rejection on an async method, and thrown on another", async () => {
    const refuses = wrapMethod("refuses", () => () => fail());
    await expect(asyncServiceWith(refuses, fail).run()).rejects.toThrow("failed");
    expect(() => serviceWith(refuses, fail).run()).toThrow("failed");
  });

  test("is always a rejection under wrapAsyncMethod, whose wrapper always gets a promise", async () => {
    await expect(
      serviceWith(
        wrapAsyncMethod("refuses", () => () => fail()),
        fail,
      ).run(),
    ).rejects.toThrow("failed");
    const orNull = wrapAsyncMethod(
      "orNull",
      (method) =>
        function () {
          return method.call(this).catch(() => null);
        },
    );
    expect(await serviceWith(orNull, () => fail()).run()).toBeNull();
  });
});

test("a wrapper's plain answer is a promise on an async method", () => {
  expect(
    asyncServiceWith(
      wrapMethod("one", () => () => 1),
      fail,
    ).run(),
  ).toBeInstanceOf(Promise);
});

test.each([wrapMethod, wrapAsyncMethod])(
  "a wrapper that returns no function is refused",
  (wrap) => {
    for (const make of [serviceWith, asyncServiceWith]) {
      expect(() =>
        make(
          wrap("lost", () => {}),
          fail,
        ),
      ).toThrow("@lost on run: its wrapper must return a function.");
    }
  },
);

test("one function can replace two methods, and each keeps its own name", () => {
  const stub = () => "stub";
  const stubbed = wrapMethod("stubbed", () => stub);
  class Service {
    @stubbed a() {}
    @stubbed b(_x) {}
  }
  const { a, b } = new Service();
  expect([a.name, a.length, b.name, b.length, a(), b()]).toEqual(["a", 0, "b", 1, "stub", "stub"]);
});

test("a class that is replaced keeps its name and length, and inherits its statics", () => {
  const extended = defineDecorator("extended", { class: (Class) => class extends Class {} });
  @extended
  class Point {
    constructor(_x) {}
    static origin() {}
  }
  expect([Point.name, Point.length, typeof Point.origin, Object.hasOwn(Point, "origin")]).toEqual([
    "Point",
    1,
    "function",
    false,
  ]);
});

test("the halves of an accessor keep their names", () => {
  const names = (Class) => {
    const { get, set } = Object.getOwnPropertyDescriptor(Class.prototype, "size");
    return [get.name, set.name, set.length];
  };
  const nothing = () => {};
  expect(
    names(
      class {
        @logged accessor size = 1;
      },
    ),
  ).toEqual(
    names(
      class {
        @nothing accessor size = 1;
      },
    ),
  );
});

test.each([
  ["memoize", memoize],
  ["retry", retry],
  ["retrySync", retrySync],
  ["circuitBreaker", circuitBreaker],
  ["fallback", fallback(fail)],
  ["debounce", debounce(1)],
  ["invalidates", invalidates("a")],
  ["validate", validate({ returns: fail })],
  ["cached", cached({ store: new Map(), namespace: "n", ttl: 1 })],
])("@%s refuses a generator, also through another decorator", (name, decorator) => {
  const message = `@${name} on rows: it cannot decorate a generator.`;
  expect(
    () =>
      class {
        @decorator *rows() {}
      },
  ).toThrow(message);
  expect(
    () =>
      class {
        @decorator @logged async *rows() {}
      },
  ).toThrow(message);
});

describe("traits", () => {
  const same = (value) => value;
  const mine = defineDecorator("mine", { method: same, getter: same }, { guards: true });

  test("let users' decorators take part in the order", () => {
    const shortcut = wrapMethod("shortcut", same, { shortCircuits: true });
    expect(
      () =>
        class {
          @memoize @mine get a() {
            return 1;
          }
        },
    ).toThrow("Put @mine above it");
    expect(
      () =>
        class {
          @shortcut @requiresPermission("a") a() {}
        },
    ).toThrow("Put @requiresPermission above it");
  });

  test("cannot be misspelt", () => {
    expect(() => serviceWith(wrapMethod("mine", same, { guard: true }), fail)).toThrow(
      '@mine on run: "guard" is not an option',
    );
  });

  test("do not spill from one member, or one class, to a namesake", () => {
    class Parent {
      @mine static a() {}
      @memoize a() {
        return 1;
      }
      @mine b() {}
    }
    class Child extends Parent {
      @memoize b() {
        return 2;
      }
    }
    expect([new Child().a(), new Child().b()]).toEqual([1, 2]);
  });

  test("are seen past a foreign decorator when the compiler gives no metadata", () => {
    const has = () => true;
    const context = (access) => ({
      kind: "method",
      name: "a",
      static: false,
      addInitializer() {},
      access,
    });
    const guarded = mine(() => {}, context({ has }));
    expect(() => memoize(() => guarded(), context({ has }))).toThrow("Put @mine above it");
    expect(() => memoize(guarded, context({ has: () => true }))).toThrow("Put @mine above it");
    expect(() => memoize(() => {}, context({ has: () => true }))).not.toThrow();
  });
});

describe("optionalArguments", () => {
  const marked = optionalArguments((text = "default", more = "") =>
    adds(String(text.name ?? text) + more),
  );

  test("makes a factory usable bare and called", () => {
    const uses = [
      marked,
      marked(),
      marked("given"),
      marked(Map),
      marked({ name: "a" }, "b"),
      marked("a", "b", undefined),
    ];
    expect(uses.map((use) => serviceWith(use, () => 1).run())).toEqual([
      "default(1)",
      "default(1)",
      "given(1)",
      "Map(1)",
      "ab(1)",
      "ab(1)",
    ]);
  });

  test("knows the legacy convention", () => {
    expect(thrownBy(() => marked(Map.prototype, "get", {})).message).toMatch(
      /^@adds on get: .*experimentalDecorators/,
    );
    // A bare legacy class decorator looks like a call with a class, and fails when the result is used.
    expect(() => new (marked(Map))()).toThrow("experimentalDecorators");
  });
});

describe("compose", () => {
  test("acts like the stack, each time it is used", () => {
    const both = compose(adds("a"), () => {}, compose(adds("b"), adds("c")));
    expect([1, 2].map((n) => serviceWith(both, () => n).run())).toEqual([
      "a(b(c(1)))",
      "a(b(c(2)))",
    ]);
  });

  test("acts like the stack on fields, accessors and classes", () => {
    const step = (mark) =>
      defineDecorator("step", {
        field: () => (value) => value + mark,
        accessor: ({ get }) => ({
          init: (value) => value + mark,
          get() {
            return get.call(this) + mark.toUpperCase();
          },
        }),
        class: (Class) =>
          class extends Class {
            order = (this.order ?? "") + mark;
          },
      });
    const [a, b, nothing] = [step("a"), step("b"), () => {}];
    const both = compose(a, nothing, b);
    const read = (each) => [
      each.field,
      each.value,
      each.order,
      Object.assign(each, { value: "x" }).value,
    ];
    @a
    @b
    class Stacked {
      @a @b field = "";
      @a @b accessor value = "";
    }
    @both
    class Composed {
      @both field = "";
      @both accessor value = "";
    }
    expect(read(new Composed())).toEqual(read(new Stacked()));
    expect(read(new Composed())).toEqual(["ab", "abBA", "ba", "xBA"]);
  });

  test("refuses what is no decorator, and the legacy convention", () => {
    expect(() => compose()).toThrow("compose: it takes one or more decorators");
    expect(() => compose(logged, "x")).toThrow('got "x"');
    expect(() => compose(logged)(Map.prototype, "get", {})).toThrow(
      /^@compose on get: .*experimentalDecorators/,
    );
  });
});
