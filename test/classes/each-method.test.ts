import {
  compose,
  definePermissions,
  eachMethod,
  memoize,
  PermissionDeniedError,
  requiresPermission,
  retry,
  sealed,
  unguardedMethods,
  wrapMethod,
} from "bedeck";
import fc from "fast-check";
import { expect, test, vi } from "vitest";

const requires = definePermissions({ getUser: () => ({ permissions: [] }) });
const nothing = () => {};
const foreign = (method) =>
  function (...args) {
    return method.apply(this, args);
  };

function recorder() {
  const names = [];
  return Object.assign((_, context) => void names.push(context.name), { names });
}

test("it covers string-named instance methods, and skips hooks and all else", () => {
  const [all, own] = [recorder(), recorder()];
  class Parent {
    inherited() {}
    shadowed() {}
    excepted() {}
  }
  @eachMethod(all, { except: ["excepted"] })
  @eachMethod(own, { inherited: false })
  class Child extends Parent {
    field = () => {};
    static make() {}
    own() {
      this.#hidden();
    }
    #hidden() {}
    [Symbol.iterator]() {}
    get shadowed() {
      throw new Error("A getter must not be run.");
    }
    toString() {}
    toJSON() {}
    getLoggedInUser() {}
    handleUnauthorizedUser() {}
  }
  expect([all.names, own.names]).toEqual([["own", "inherited"], ["own"]]);
  expect(unguardedMethods(Child)).toEqual(["excepted", "inherited", "own"]);
});

test("it goes on top of a method's own decorators, keeps the class, and works under @sealed", () => {
  const order = [];
  const step = (name) =>
    wrapMethod(
      name,
      (method) =>
        function () {
          return (order.push(name), method.call(this));
        },
    );
  const seen = vi.fn();
  @seen
  @eachMethod(step("outer"))
  @sealed
  @eachMethod(step("inner"))
  @seen
  class Service {
    @step("own") run() {}
  }
  new Service().run();
  expect(order).toEqual(["outer", "inner", "own"]);
  expect(seen.mock.calls[0][0]).toBe(seen.mock.calls[1][0]);
});

test("a decorator that marks its method marks no parent's, and gets a working context", () => {
  class Parent {
    run() {}
  }
  const mark = (method, context) => void Object.assign(method, { context });
  @eachMethod(mark)
  class Child extends Parent {}
  const { context } = Child.prototype.run;
  expect(Parent.prototype.run.context).toBeUndefined();
  expect([
    context.access.has(new Child()),
    context.access.get(new Child()),
    context.metadata,
  ]).toEqual([true, Child.prototype.run, Child[Symbol.metadata]]);
});

test("a method that a parent gave the same decorator is skipped, but an override is not", () => {
  const each = recorder();
  @eachMethod(each)
  class Top {
    kept() {}
    overridden() {}
  }
  @eachMethod(foreign)
  class Middle extends Top {}
  @eachMethod(each)
  class Bottom extends Middle {
    overridden() {}
  }
  expect(each.names).toEqual(["kept", "overridden", "overridden"]);
  expect(Object.hasOwn(Bottom.prototype, "kept")).toBe(false);
});

test.each([
  [[undefined], '"decorator" must be a function, got undefined.'],
  [[nothing, { except: "run" }], '"except" must be a list of names, got "run".'],
  [[nothing, { except: ["run"] }], "it found no method to decorate."],
  [[() => 1], "its decorator gave 1 for run, which is no method."],
  [
    [compose(foreign, retry)],
    'would make run return a promise. Declare it "async", or add "run" to "except".',
  ],
  [[requiresPermission], "it needs arguments."],
])("eachMethod(%s) is refused", (args, problem) => {
  const decorator = eachMethod(...args);
  expect(() => {
    @decorator
    class _Service {
      run() {}
    }
  }).toThrow(problem);
});

test("it is refused bare, and on a member", () => {
  expect(() => {
    @eachMethod
    class _Service {}
  }).toThrow("it needs arguments");
  expect(
    () =>
      class {
        @eachMethod(nothing) run() {}
      },
  ).toThrow("Move it to a class");
  expect(() => unguardedMethods({})).toThrow("unguardedMethods: it takes a class, got an object.");
});

test("a guard that it gave stops a later cache", () => {
  expect(() => {
    @eachMethod(memoize)
    @eachMethod(compose(foreign, requires("a")))
    class _Service {
      run() {}
    }
  }).toThrow("Put @requiresPermission above it");
});

test("it and unguardedMethods agree with what runs for a user with no rights", () => {
  const names = ["a", "b", "c"];
  const stacks = {
    plain: () => nothing,
    foreign: () => foreign,
    guarded: () => requires("x"),
    hidden: () => compose(foreign, requires("x")),
  };
  const kind = fc.constantFrom(...Object.keys(stacks));
  const level = fc.record({
    methods: fc.array(fc.option(kind), { minLength: 3, maxLength: 3 }),
    each: fc.array(fc.record({ kind, except: fc.subarray(names), inherited: fc.boolean() }), {
      maxLength: 2,
    }),
  });
  fc.assert(
    fc.property(fc.array(level, { minLength: 1, maxLength: 4 }), (levels) => {
      const values = Object.fromEntries(
        Object.entries(stacks).map(([name, make]) => [name, make()]),
      );
      const isGuard = (name) => name === "guarded" || name === "hidden";
      const isOpen = new Map();
      const classes = [];
      let Parent = Object;
      for (const { methods, each } of levels) {
        const [a, b, c] = methods.map((name) => values[name ?? "plain"]);
        const covers = each.map(({ kind, ...options }) => eachMethod(values[kind], options));
        const own = new Set(names.filter((_, at) => methods[at]));
        // A method that this class lacks is defined under a symbol.
        const key = (at) => (methods[at] ? names[at] : Symbol());
        @compose(nothing, ...covers.reverse())
        class Class extends Parent {
          @a [key(0)]() {}
          @b [key(1)]() {}
          @c [key(2)]() {}
          always() {}
        }
        names.forEach((name, at) => methods[at] && isOpen.set(name, !isGuard(methods[at])));
        for (const { kind, except, inherited } of each) {
          for (const name of isOpen.keys()) {
            if (except.includes(name) || !(inherited || own.has(name))) continue;
            if (isGuard(kind)) isOpen.set(name, false);
          }
        }
        classes.push([Class, names.filter((name) => isOpen.get(name))]);
        Parent = Class;
      }

      for (const [Class, open] of classes) {
        const runs = (name) => {
          try {
            return name in Class.prototype && (new Class()[name](), true);
          } catch (error) {
            expect(error).toBeInstanceOf(PermissionDeniedError);
            return false;
          }
        };
        expect(names.filter(runs)).toEqual(open);
        expect(unguardedMethods(Class)).toEqual([...names, "always"].filter(runs).sort());
      }
    }),
  );
});

test("a method is still inherited after a lower @eachMethod has covered it", () => {
  class Parent {
    secret() {}
  }
  const define = (top) => {
    @top
    @eachMethod(foreign)
    class Child extends Parent {
      own() {}
    }
    return Child;
  };
  expect(() => define(eachMethod(memoize))).toThrow("could answer for the inherited secret");
  const each = recorder();
  define(eachMethod(each, { inherited: false }));
  expect(each.names).toEqual(["own"]);
});
