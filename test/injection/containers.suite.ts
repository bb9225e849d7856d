import { createContainer, injectable, token } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { fail, flush, thrownBy } from "../support/helpers.js";

const [Greeter, Other, Tenant] = ["Greeter", "Other", "Tenant"].map((name) => token(name));

describe("an alias", () => {
  function setUp(lifetime) {
    const disposed = [];
    @injectable({ lifetime, deps: [[Tenant, { optional: true }]] })
    class Polite {
      [Symbol.dispose]() {
        disposed.push(this);
      }
    }
    return { Polite, disposed, app: createContainer().provide(Greeter, { alias: Polite }) };
  }

  test.each([
    ["singleton", [true, true, true]],
    ["scoped", [true, true, false]],
    ["transient", [false, false, false]],
  ])("has the lifetime of a %s target", (lifetime, expected) => {
    const { app, Polite } = setUp(lifetime);
    const [one, two] = [app.createScope(), app.createScope()];
    const greeter = one.get(Greeter);
    const others = [one.get(Greeter), one.get(Polite), two.get(Greeter)];
    expect(greeter).toBeInstanceOf(Polite);
    expect(others.map((other) => other === greeter)).toEqual(expected);
  });

  test("leaves disposal to its target's container, which does it once and after the dependents", async () => {
    const { app, disposed } = setUp("singleton");
    app.provide(Other, {
      factory: (own) => own.get(Greeter) && "user",
      dispose: (user) => disposed.push(user),
    });
    const scope = app.createScope();
    const greeter = scope.get(Greeter);
    scope.get(Other);
    await scope.dispose();
    expect(disposed).toEqual([]);
    await app.dispose();
    expect(disposed).toEqual(["user", greeter]);
  });

  test("does not hide a scoped target from a singleton", () => {
    const { app } = setUp("scoped");
    app.provide(Other, { factory: (own) => own.get(Greeter) });
    expect(() => app.createScope().get(Other)).toThrow("Other -> Greeter -> Polite: it is scoped");
  });

  test("may be one of many, and may name a token", () => {
    const app = createContainer()
      .provide(Other, { value: "other" })
      .provide(Greeter, { alias: Other, multi: true })
      .provide(Greeter, { value: "own", multi: true });
    expect(app.get(Greeter, { all: true })).toEqual(["other", "own"]);
  });

  test("of itself, or of nothing, is named", () => {
    const get = (alias) => () => createContainer().provide(Greeter, { alias }).get(Greeter);
    expect(get(Greeter)).toThrow("Greeter -> Greeter: it depends on itself.");
    expect(get(Other)).toThrow("Greeter -> Other: nothing provides it.");
  });

  test.each([
    [{ lifetime: "scoped" }, "has its target's"],
    [{ dispose() {} }, "has its target's"],
    [{ deps: [] }, '"deps" are for a "class"'],
    [{ value: 1 }, "exactly one of"],
    [{ alias: "Other" }, '"alias" must be a class or a token'],
  ])("is refused with %j", (options, problem) => {
    expect(() => createContainer().provide(Greeter, { alias: Other, ...options })).toThrow(problem);
  });
});

test("starts that overlap share a factory's failure, and a later one tries again", async () => {
  const asyncFactory = vi
    .fn(async () => 1)
    .mockImplementationOnce(() => flush().then(() => fail()));
  const app = createContainer().provide(Other, { asyncFactory });
  const starts = Array.from({ length: 20 }, () => app.start());
  const again = starts[0].catch(() => app.start());
  const outcomes = await Promise.allSettled(starts);
  await again;
  expect(new Set(outcomes.map(({ status }) => status))).toEqual(new Set(["rejected"]));
  expect([asyncFactory.mock.calls.length, app.get(Other)]).toEqual([2, 1]);
});

test("an async factory that is provided again runs last, and the message advises a value", async () => {
  const replacedBy = (provider) =>
    createContainer()
      .provide(Other, { asyncFactory: async () => "real" })
      .provide(Greeter, { asyncFactory: async (own) => own.get(Other) })
      .provide(Other, provider);
  await expect(replacedBy({ asyncFactory: async () => "fake" }).start()).rejects.toThrow(
    "{ value }",
  );
  const app = replacedBy({ value: "fake" });
  await app.start();
  expect(app.get(Greeter)).toBe("fake");
});

test("a singleton is blamed just when the asking scope has what it lacks", () => {
  @injectable({ deps: [Tenant] })
  class Reports {}
  @injectable({ deps: [Reports] })
  class Pages {}
  const app = createContainer();
  const messageIn = (container) => thrownBy(() => container.get(Pages)).message;
  expect(messageIn(app.createScope().provide(Tenant, { value: 1 }))).toContain(
    "The singleton Reports",
  );
  for (const other of [app, app.createScope()]) expect(messageIn(other)).not.toContain("singleton");
});

test.each(["Db", Symbol("Db")])("%s as a token gets the advice to use token()", (name) => {
  const define = () => {
    @injectable({ deps: [name] })
    class Orders {}
    return Orders;
  };
  for (const use of [() => createContainer().get(name), define]) {
    expect(thrownBy(use).message).toMatch(
      /got \S+ Make one with token<Type>\("name"\), and export it\.$/,
    );
  }
});

test("a cycle gets advice that works under its convention", () => {
  const isLegacy = Symbol.for("bedeck.legacy") in injectable;
  @injectable({ deps: [() => Hen] })
  class Hen {}
  const { message } = thrownBy(() => createContainer().get(Hen));
  expect(message).toContain(isLegacy ? "a function that gets the other" : "accessor");

  const GetEgg = token("GetEgg", (own) => () => own.get(Egg));
  @injectable({ deps: [GetEgg] })
  class Egg {
    constructor(readonly getEgg) {}
  }
  const egg = createContainer().get(Egg);
  expect(egg.getEgg()).toBe(egg);
});
