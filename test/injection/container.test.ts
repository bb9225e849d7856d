import { createContainer, inject, injectable, token } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { deferred, fail, flush, isCollected, track } from "../support/helpers.js";

const [A, B, Tenant] = ["A", "B", "Tenant"].map((name) => token(name));
const fresh = { factory: () => ({}) };
@injectable
class Single {}
@injectable({ lifetime: "scoped" })
class Scoped {}
@injectable({ lifetime: "transient" })
class Transient {}

describe("a lifetime", () => {
  function lifetimeOf(wanted, app, makeScope = () => app.createScope()) {
    const [one, two] = [makeScope(), makeScope()];
    if (one.get(wanted) !== one.get(wanted)) return "transient";
    return one.get(wanted) === two.get(wanted) ? "singleton" : "scoped";
  }

  test("is the provider's, else its class's, else its token's, else singleton", () => {
    const of = (wanted, provider) =>
      lifetimeOf(wanted, createContainer().provide(wanted, provider));
    expect(of(Scoped, { class: Single, lifetime: "transient" })).toBe("transient");
    expect(of(Scoped, { class: Transient })).toBe("transient");
    expect(of(Scoped, { class: class extends Single {} })).toBe("scoped");
    expect(of(Scoped, fresh)).toBe("scoped");
    expect(of(A, { class: class extends Scoped {} })).toBe("scoped");
    expect(of(A, fresh)).toBe("singleton");
  });

  test("is scoped by default on a scope", () => {
    expect(lifetimeOf(A, createContainer().createScope().provide(A, fresh))).toBe("scoped");
  });

  test("of singleton means one for each root", () => {
    expect(lifetimeOf(Single, createContainer())).toBe("singleton");
    expect(createContainer().get(Single)).not.toBe(createContainer().get(Single));
  });
});

describe("a singleton", () => {
  test("first asked for in a tenant's scope never gets that scope's value", () => {
    @injectable
    class Reports {
      @inject(Tenant) tenant;
    }
    @injectable
    class Lazy {
      @inject(Tenant, { optional: true }) accessor tenant;
    }
    const app = createContainer();
    for (const tenant of ["acme", "globex"]) {
      const scope = app.createScope().provide(Tenant, { value: tenant });
      expect(() => scope.get(Reports)).toThrow("Reports -> Tenant: nothing provides it");
      expect(scope.get(Lazy).tenant).toBeUndefined();
    }
  });

  test.each(["root", "scope"])(
    "on a %s that needs a scoped service is refused, however it asks",
    (where) => {
      @injectable({ lifetime: "transient" })
      class Helper {
        @inject(Scoped) scoped;
      }
      class Direct {
        @inject(Scoped) scoped;
      }
      class Indirect {
        @inject(Helper) helper;
      }
      class Lazy {
        @inject(Scoped) accessor scoped;
      }
      const holder = where === "root" ? createContainer() : createContainer().createScope();
      for (const Class of [Direct, Indirect, Lazy])
        holder.provide(Class, { class: Class, lifetime: "singleton" });
      holder.provide(A, { factory: (container) => container.get(Scoped), lifetime: "singleton" });
      const scope = where === "root" ? holder.createScope() : holder;
      scope.get(Helper);
      expect(() => scope.get(Direct)).toThrow(
        "Direct -> Scoped: it is scoped, and the singleton Direct would outlive it. Make Direct scoped.",
      );
      expect(() => scope.get(Indirect)).toThrow(
        "Indirect -> Helper -> Scoped: it is scoped, and the singleton Indirect",
      );
      expect(() => scope.get(Lazy).scoped).toThrow("Lazy -> Scoped: it is scoped");
      expect(() => scope.get(A)).toThrow("A -> Scoped: it is scoped");
    },
  );

  test("may make a scope of its own while it is built", () => {
    expect(
      createContainer()
        .provide(A, { factory: (app) => app.createScope().get(Scoped) })
        .get(A),
    ).toBeInstanceOf(Scoped);
  });

  test("provided on a scope sees that scope's values, and is shared below it", () => {
    const tenant = createContainer().createScope().provide(Tenant, { value: "acme" });
    tenant.provide(A, { factory: (container) => [container.get(Tenant)], lifetime: "singleton" });
    const request = tenant.createScope().provide(Tenant, { value: "other" });
    expect([request.get(A), request.get(A) === tenant.get(A)]).toEqual([["acme"], true]);
  });
});

test("a scoped service is refused outside a scope", () => {
  const app = createContainer();
  app.createScope().get(Scoped);
  expect(() => app.get(Scoped)).toThrow("Scoped: it is scoped. Get it from createScope().");
});

test("a root does not keep its scopes alive, even one in which a singleton was first built", async () => {
  @injectable
  class Lazy {
    @inject(Single) accessor single;
  }
  @injectable({ lifetime: "scoped" })
  class Handler {
    @inject(Lazy) lazy;
    @inject(Tenant) tenant;
  }
  const app = createContainer();
  const use = () =>
    new WeakRef(app.createScope().provide(Tenant, { value: {} }).get(Handler).tenant);
  expect(await isCollected(use())).toBe(true);
  expect(app.get(Lazy).single).toBe(app.get(Single));
});

describe("provide", () => {
  test("replaces an earlier provider, until the token has been resolved there", () => {
    const app = createContainer().provide(A, { value: 1 }).provide(A, { value: undefined });
    const scope = app.createScope();
    expect([scope.get(A), scope.get(Single) instanceof Single]).toEqual([undefined, true]);
    for (const container of [app, scope]) {
      for (const used of [A, Single])
        expect(() => container.provide(used, { value: 3 })).toThrow(
          "it has been resolved here already",
        );
    }
    expect(app.createScope().provide(A, { value: 4 }).get(A)).toBe(4);
  });

  test("is still open on a root after a scope resolved its own provider", () => {
    const app = createContainer();
    app.createScope().provide(A, { value: 1 }).get(A);
    expect(app.provide(A, { value: 2 }).get(A)).toBe(2);
  });

  test("is still open after a get that failed", () => {
    @injectable
    class Broken {
      @inject(A) missing;
    }
    const app = createContainer();
    expect(() => app.get(Broken)).toThrow("Broken -> A");
    expect(app.provide(Broken, { value: 1, multi: true }).get(Broken, { all: true })).toEqual([1]);
  });

  test("multi adds to the list of the containers above", () => {
    const app = createContainer().provide(A, { value: 1, multi: true }).provide(B, { value: 1 });
    const scope = app
      .createScope()
      .provide(A, { value: 2, multi: true })
      .provide(B, { value: 2, multi: true });
    expect([
      scope.get(A, { all: true }),
      app.get(A, { all: true }),
      scope.get(B, { all: true }),
    ]).toEqual([[1, 2], [1], [2]]);
    expect(app.createScope().provide(A, { value: 3 }).get(A, { all: true })).toEqual([3]);
    expect(() => app.get(A)).toThrow(
      'A: it is provided with "multi". Ask for it with { all: true }.',
    );
    expect(() =>
      createContainer().provide(A, { value: 1, multi: true }).provide(A, { value: 2 }),
    ).toThrow('only some of its providers have "multi"');
  });

  test.each([
    [{}, "exactly one of"],
    [{ class: undefined }, "exactly one of"],
    [{ value: 1, factory: fail }, "exactly one of"],
    [{ useValue: 1 }, '"useValue" is not an option'],
    [{ class: 1 }, '"class" must be'],
    [{ value: 1, lifetime: "scoped" }, 'a "value" has no "lifetime"'],
    [{ asyncFactory: fail, lifetime: "scoped" }, "is for singletons"],
    [{ factory: fail, lifetime: "transient", dispose: fail }, '"dispose" would never run'],
  ])("refuses %o", (provider, words) => {
    expect(() => createContainer().provide(A, provider)).toThrow(
      new RegExp(`^provide\\(A\\): .*${words}`),
    );
  });
});

describe("start", () => {
  test("runs async factories once each, in order, and get refuses them until then", async () => {
    const asyncFactory = vi.fn(async () => (await flush(), "db"));
    const app = createContainer().provide(A, { asyncFactory: fail }).provide(A, { asyncFactory });
    app.provide(B, {
      asyncFactory: async (container) => (await flush(), `over ${container.get(A)}`),
    });
    expect(() => app.get(A)).toThrow("A: its async factory has not run. Await start() first");
    await Promise.all([app.start(), app.start()]);
    expect([app.createScope().get(B), asyncFactory.mock.calls.length]).toEqual(["over db", 1]);
    expect(() => app.provide(B, { value: 1 })).toThrow("resolved here already");
  });

  test("can be tried again after a failure, from where it stopped", async () => {
    const [first, second] = [
      vi.fn(async () => 1),
      vi.fn(async () => 2).mockRejectedValueOnce("down"),
    ];
    const app = createContainer()
      .provide(A, { asyncFactory: first })
      .provide(B, { asyncFactory: second });
    await expect(app.start()).rejects.toBe("down");
    await app.start();
    expect([app.get(B), first.mock.calls.length]).toEqual([2, 1]);
  });
});

describe("a scope's own async factory", () => {
  test("is run by that scope's start alone, and sees its values and scoped services", async () => {
    const app = createContainer();
    const asyncFactory = vi.fn(async (scope) => {
      await flush();
      return [scope.get(Tenant), scope.get(Scoped)];
    });
    const [acme, globex] = ["acme", "globex"].map((value) =>
      app.createScope().provide(Tenant, { value }).provide(A, { asyncFactory }),
    );
    await app.start();
    await acme.start();
    expect(() => globex.get(A)).toThrow("A: its async factory has not run.");
    await globex.start();
    expect([acme.get(A)[0], globex.get(A)[0], app.has(A)]).toEqual(["acme", "globex", false]);
    expect(acme.get(A)[1]).toBe(acme.get(Scoped));
    expect(asyncFactory).toHaveBeenCalledTimes(2);
  });

  test("gives the scopes below its one value, never a promise, and disposes of it", async () => {
    const log = [];
    const scope = createContainer()
      .createScope()
      .provide(B, { factory: () => "pool", dispose: (value) => log.push(value) })
      .provide(Scoped, {
        asyncFactory: async (own) => `transaction on ${own.get(B)}`,
        dispose: (value) => log.push(value),
      });
    const below = scope.createScope();
    await below.start();
    expect(() => below.get(Scoped)).toThrow("its async factory has not run.");
    await scope.start();
    expect(below.get(Scoped)).toBe("transaction on pool");
    await below.dispose();
    expect(log).toEqual([]);
    await scope.dispose();
    expect(log).toEqual(["transaction on pool", "pool"]);
  });

  test("stays out of a root's singleton, and cannot be transient", async () => {
    const scope = createContainer()
      .provide(B, { factory: (container) => container.get(A) })
      .createScope()
      .provide(A, { asyncFactory: async () => "acme" });
    await scope.start();
    expect(() => scope.get(B)).toThrow("B -> A: nothing provides it.");
    expect(() => scope.provide(Transient, { asyncFactory: fail })).toThrow("would be transient");
  });
});

test.each([
  ["each other at once", async (container) => container.get(B)],
  ["each other after an await", async (container) => (await flush(), container.get(B))],
  ["itself", async (container) => container.get(A)],
  ["each other through a plain factory", async (container) => container.get(Tenant)],
])("async factories that need %s are told of a cycle", async (_, asyncFactory) => {
  const app = createContainer();
  for (const container of [app.createScope(), app]) {
    container
      .provide(A, { asyncFactory })
      .provide(B, { asyncFactory: async (own) => own.get(A) })
      .provide(Tenant, { factory: (own) => own.get(B) });
    await expect(container.start()).rejects.toThrow(/its async factory has not run.*cycle/);
  }
});

describe("dispose", () => {
  const resource = (log, name) => ({ [Symbol.dispose]: () => log.push(name) });

  test("takes a repository before its connection, each in the way it offers", async () => {
    const log = [];
    @injectable
    class Connection {
      [Symbol.dispose]() {
        log.push("connection");
      }
    }
    @injectable
    class Repository {
      @inject(Connection) connection;
      async [Symbol.asyncDispose]() {
        await flush();
        log.push("repository");
      }
      [Symbol.dispose]() {
        fail();
      }
    }
    {
      await using app = createContainer().provide(A, {
        factory: () => resource(log, "own"),
        dispose: () => log.push("option"),
      });
      for (const each of [Repository, A, Single]) app.get(each);
    }
    expect(log).toEqual(["option", "repository", "connection"]);
  });

  test("leaves alone what the container did not make, or does not keep", async () => {
    const log = [];
    const app = createContainer()
      .provide(A, { factory: () => resource(log, "singleton") })
      .provide(Transient, { factory: () => resource(log, "transient") });
    const scope = app
      .createScope()
      .provide(B, { factory: (container) => container.get(A) })
      .provide(Tenant, { value: resource(log, "value") })
      .provide(Single, { value: "asked", dispose: (value) => log.push(value) })
      .provide(Scoped, { factory: () => resource(log, "scoped") });
    for (const each of [B, Tenant, Transient, Scoped]) scope.get(each);
    await scope.dispose();
    expect(log).toEqual(["scoped", "asked"]);
    await app.dispose();
    expect(log).toEqual(["scoped", "asked", "singleton"]);
  });

  test("disposes of an object once, in the container that had it first, and never of a container", async () => {
    const log = [];
    const Self = token("Self", (container) => container);
    const app = createContainer()
      .provide(A, { factory: () => resource(log, "pool") })
      .provide(Single, { factory: (container) => ({ pool: container.get(A) }) })
      .provide(Tenant, { asyncFactory: async (container) => (await flush(), container.get(A)) });
    await app.start();
    const scope = app
      .createScope()
      .provide(B, { factory: (container) => container.get(Single).pool })
      .provide(Scoped, { factory: (container) => container });
    for (const each of [B, Scoped, Self]) scope.get(each);
    await scope.dispose();
    expect(log).toEqual([]);
    await app.dispose();
    expect(log).toEqual(["pool"]);
  });

  test("lets a service read a lazy accessor while it is disposed of, but not afterwards", async () => {
    const log = [];
    class Job {
      @inject(A) accessor journal;
      @inject(Single) accessor unread;
      [Symbol.dispose]() {
        log.push(typeof this.journal);
        expect(() => app.get(A)).toThrow("has been disposed");
      }
    }
    const app = createContainer()
      .provide(Job, { class: Job })
      .provide(A, { factory: () => resource(log, "journal") });
    const job = app.get(Job);
    await app.dispose();
    expect(log).toEqual(["object", "journal"]);
    expect(() => job.unread).toThrow("has been disposed");
  });

  test("goes on past failures, reports them together and once, and then refuses all use", async () => {
    const app = createContainer()
      .provide(A, { ...fresh, dispose: () => fail("a") })
      .provide(B, { ...fresh, dispose: async () => fail("b") });
    const scope = app.createScope();
    for (const each of [A, B]) scope.get(each);
    app.get(A);
    const error = await app.dispose().catch((error) => error);
    expect([error.constructor, error.errors]).toEqual([AggregateError, ["b", "a"]]);
    await app.dispose();
    for (const use of [() => app.get(A), () => scope.get(A), () => app.provide(Tenant, fresh)])
      expect(use).toThrow("the container has been disposed");
  });

  test("waits for a factory that is running, and starts no other", async () => {
    const [log, connected, never] = [[], deferred(), vi.fn()];
    const app = createContainer()
      .provide(A, { asyncFactory: () => connected.promise })
      .provide(B, { asyncFactory: never });
    const started = track(app.start());
    await flush();
    const disposed = app.dispose();
    connected.resolve(resource(log, "late"));
    await disposed;
    expect([log, never.mock.calls.length, started.error.code]).toEqual([["late"], 0, "INJECTION"]);
  });
});

test("start runs every async factory of a multi token", async () => {
  const app = createContainer();
  for (const value of [1, 2]) app.provide(A, { asyncFactory: async () => value, multi: true });
  await app.start();
  expect(app.get(A, { all: true })).toEqual([1, 2]);
});

test("a transient may lazily hold another of its own class", () => {
  @injectable({ lifetime: "transient" })
  class Link {
    @inject(() => Link) accessor next;
  }
  const first = createContainer().get(Link);
  expect(new Set([first, first.next, first.next.next]).size).toBe(3);
});

test("a token that has been resolved alone can still be asked for as a list", () => {
  const app = createContainer().provide(A, { value: 1 });
  expect([app.get(A), app.get(A, { all: true }), app.get(A)]).toEqual([1, [1], 1]);
});

describe("has", () => {
  test("sees every kind of provider, here and above but not below", () => {
    const app = createContainer().provide(A, { value: undefined });
    const scope = app.createScope().provide(B, { ...fresh, multi: true });
    const known = (container) =>
      [A, B, Single, Scoped, token("Own", fail), Tenant, class extends Single {}].map((each) =>
        container.has(each),
      );
    expect(known(scope)).toEqual([true, true, true, true, true, false, false]);
    expect(known(app)).toEqual([true, false, true, true, true, false, false]);
  });

  test("builds nothing, and leaves the token open to provide", () => {
    const app = createContainer().provide(A, { factory: fail }).provide(B, { asyncFactory: fail });
    for (const each of [A, B, Single, token("Own", fail)]) {
      expect(app.has(each)).toBe(true);
      expect(app.provide(each, { value: "fake" }).get(each)).toBe("fake");
    }
  });

  test("refuses what is not a token", () => {
    expect(() => createContainer().has("A")).toThrow("A token must be a class or made by token()");
  });
});
