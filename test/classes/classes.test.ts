import { bound, logged, requiresPermission, sealed } from "bedeck";
import { describe, expect, test } from "vitest";

describe("bound", () => {
  test("binds the most derived method, once, in time for field initializers", () => {
    class Parent {
      handler = this.greet;
      @bound greet() {
        return "parent";
      }
    }
    class Child extends Parent {
      id = 1;
      @bound greet() {
        return `child ${this.id} of ${super.greet()}`;
      }
    }
    const { greet, handler } = new Child();
    expect([greet(), handler === greet, new Child().greet === greet]).toEqual([
      "child 1 of parent",
      true,
      false,
    ]);
  });

  test("keeps a guard, above it or below", () => {
    class Roles {
      getLoggedInUser() {
        return { permissions: [] };
      }
      @bound @requiresPermission("a") above() {}
      @requiresPermission("a") @bound below() {}
    }
    const { above, below } = new Roles();
    for (const method of [above, below]) expect(method).toThrow("was denied (forbidden)");
  });

  test("says so when a parent has frozen the instance", () => {
    class Frozen {
      constructor() {
        Object.freeze(this);
      }
    }
    class Child extends Frozen {
      @bound run() {}
    }
    expect(() => new Child()).toThrow(
      "@bound on Child.run: a parent's constructor has frozen the instance.",
    );
  });

  test("is refused on #private and static methods", () => {
    expect(
      () =>
        class {
          @bound static make() {}
        },
    ).toThrow("@bound on make: a #private or static method cannot be bound.");
    expect(
      () =>
        class {
          @bound #run() {}
          run() {
            this.#run();
          }
        },
    ).toThrow("@bound on #run: a #private or static method");
  });
});

describe("sealed", () => {
  test("seals a class and its prototype after its static fields are set, and nothing else", () => {
    @sealed
    class Money {
      static zero = 0;
    }
    class Euro extends Money {}
    expect(
      [Money, Money.prototype, new Money(), Euro, Euro.prototype].map((each) =>
        Object.isSealed(each),
      ),
    ).toEqual([true, true, false, false, false]);
    expect(++Money.zero).toBe(1);
  });

  test("leaves the statics of a logged class writable", () => {
    @sealed
    @logged({ sink() {} })
    class Money {
      static count = 0;
      static make() {
        Money.count++;
        return new Money();
      }
    }
    expect([
      Money.make() instanceof Money,
      ++Money.count,
      Object.keys(Money).includes("count"),
    ]).toEqual([true, 2, true]);
  });

  test("holds under a decorator that replaces the class", () => {
    const replaced = (Class) => class extends Class {};
    @replaced
    @sealed
    class Money {}
    expect(
      [Money, Money.prototype, Object.getPrototypeOf(Money.prototype)].every((each) =>
        Object.isSealed(each),
      ),
    ).toBe(true);
  });
});
