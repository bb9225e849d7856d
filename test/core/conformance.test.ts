import * as bedeck from "bedeck";
import { memoize, requiresPermission, wrapMethod } from "bedeck";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { decorators } from "../support/decorators.js";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  listenersOn,
  muteConsole,
  thrownBy,
  track,
} from "../support/helpers.js";
import { recommended } from "../support/stacks.js";

const nothing = () => {};
const symbol = Symbol("symbolic");
const user = { permissions: ["a"] };
const tagged = (method) => Object.assign(method, { tag: "kept" });

/** Every body takes an array and returns one as long, which suits `@batch` and all the others. */
class Host {
  static id = "class";
  id = "instance";
  getLoggedInUser() {
    return user;
  }
  static getLoggedInUser() {
    return user;
  }
  @memoize cachedValue() {}
  @memoize static cachedValue() {}
}

function twin(decorator, special) {
  class Service extends Host {
    @decorator @tagged sync(items, _unused) {
      return [`${this.id} ${items}`];
    }
    @decorator promised(items) {
      return Promise.resolve([`${this.id} ${items}`]);
    }
    @decorator [symbol](items) {
      return [`symbol ${this.id} ${items}`];
    }
    @special static make(items) {
      return [`${this.id} ${items}`];
    }
    @special #hidden(items) {
      return [`private ${this.id} ${items}`];
    }
    @decorator throws() {
      throw this.error;
    }
    hidden(items) {
      return this.#hidden(items);
    }
    hiddenName() {
      return this.#hidden.name;
    }
  }
  class Child extends Service {
    static id = "child class";
    @decorator sync(items) {
      return super.sync([`${items} through child`]);
    }
  }
  return { Service, Child };
}

function asyncTwin(decorator) {
  return class Service extends Host {
    @decorator async load(items) {
      return [`${this.id} ${items}`];
    }
    @decorator async rejects() {
      throw this.error;
    }
  };
}

const placeOn = {
  method: (decorator) =>
    class {
      @decorator target() {}
    },
  getter: (decorator) =>
    class {
      @decorator get target() {
        return 1;
      }
    },
  setter: (decorator) =>
    class {
      @decorator set target(_value) {}
    },
  field: (decorator) =>
    class {
      @decorator target = async () => 1;
    },
  accessor: (decorator) =>
    class {
      @decorator accessor target = 1;
    },
  class: (decorator) => {
    @decorator
    class target {}
    return target;
  },
};

async function finished(result) {
  const outcome = track(Promise.resolve(result));
  await advance(10);
  expect(outcome.state).not.toBe("pending");
  return outcome.state === "resolved" ? outcome.value : outcome.error;
}

/** The decorators under which an error cannot name its async callers, and why. */
function callersAreLost({ name }, hasSignal) {
  if (/debounce|throttle|batch/.test(name)) return "one run serves many callers";
  if (name === "hedge") return "two attempts race";
  return hasSignal && /memoize|cached/.test(name) && "each waiter of a load can leave by itself";
}

async function failLater() {
  await flush();
  throw new Error("own");
}

/** The stack of the error that a call fails with, within V8's usual ten frames. `earlier` calls come first. */
async function stackOfCall(decorator, body, hasSignal, earlier = 0) {
  const limit = Error.stackTraceLimit;
  onTestFinished(() => void (Error.stackTraceLimit = limit));
  Error.stackTraceLimit = 10;
  vi.useRealTimers();
  class Service extends Host {
    @decorator async load(_items, _signal) {
      return body();
    }
  }
  const service = new Service();
  for (let call = 0; call < earlier; call++) track(service.load([call]));
  await flush();
  async function awaitsTheCall() {
    await service.load(["x"], hasSignal ? new AbortController().signal : undefined);
  }
  return awaitsTheCall().catch((error) => error.stack);
}

beforeEach(() => {
  vi.useFakeTimers();
});

test("every exported decorator has a row", () => {
  const helpers =
    /Errors?$|Of$|Sink$|^(wrap|define|create|default)|^(compose|optionalArguments|perInstance|settle|metadataKey|exponential|failureRate|cacheTag|invalidate|resetAll|eachMethod|unguardedMethods|linear|retryAfter|check|range|token|requiredArguments|checkOptions|sleep|abortable|throwIfAborted|notify|isOutage|emit|observe|recordMetrics|redisStore|followTags)$/;
  const exported = Object.keys(bedeck).filter((name) => !helpers.test(name));
  const rows = decorators.filter((row) => !row.custom).map((row) => row.name);
  expect(new Set(rows)).toEqual(new Set(exported));
});

describe.each(decorators)("$title", (row) => {
  const [kind] = row.kinds;
  const factory = row.custom ? row.factory : bedeck[row.name];

  test.each(Object.keys(placeOn))("takes or clearly refuses a %s", (each) => {
    const define = () => placeOn[each](row.make());
    if (row.kinds.includes(each)) return expect(define).not.toThrow();
    expect(thrownBy(define)).toEqual(
      new TypeError(
        `@${row.name} on target: it cannot decorate this ${each}. Move it to a ${row.kinds.join(" or ")}.`,
      ),
    );
  });

  test("refuses the legacy calling convention", () => {
    class Legacy {
      method() {}
    }
    const descriptor = Object.getOwnPropertyDescriptor(Legacy.prototype, "method");
    const memberCalls = [
      [Legacy.prototype, "method", descriptor],
      [Legacy.prototype, "field"],
      [Legacy.prototype, symbol, undefined],
      [Legacy, "staticMethod", descriptor],
      [Legacy, "staticField", undefined],
    ];
    const uncalled = factory ?? row.make();
    const attempts = [
      ...[...memberCalls, [Legacy]].map((args) => () => row.make()(...args)),
      ...[...memberCalls, ...(row.bare ? [[Legacy]] : [])].map((args) => () => uncalled(...args)),
    ];
    for (const attempt of attempts) {
      expect(attempt).toThrow(TypeError);
      expect(attempt).toThrow(new RegExp(`^@${row.name}\\b.*"experimentalDecorators"`));
    }
  });

  if (factory)
    test(row.bare ? "works bare and called" : "refuses to go bare", () => {
      const bare = () => placeOn[kind](factory);
      if (!row.bare) {
        return expect(thrownBy(bare)).toEqual(
          new TypeError(`@${row.name} on target: it needs arguments. Write @${row.name}(...).`),
        );
      }
      expect(bare).not.toThrow();
      expect(() => placeOn[kind](factory())).not.toThrow();
    });

  if (factory && row.options !== false)
    test("refuses an unknown option", () => {
      const define = () => placeOn[kind](row.make({ retries: 2 }));
      expect(define).toThrow(TypeError);
      expect(define).toThrow(`@${row.name} on target: "retries" is not an option.`);
    });

  if (row.kinds.some((each) => /field|accessor/.test(each)))
    test("keeps an accessor like its plain twin", () => {
      const Service = placeOn.accessor(row.make());
      const service = new Service();
      expect(service.target).toBe(1);
      service.target = 2;
      expect([service.target, new Service().target]).toEqual([2, 1]);
      expect(Reflect.ownKeys(service)).toEqual([]);
    });

  if (row.kinds.includes("class"))
    test("keeps a class like its plain twin", () => {
      const decorator = row.make();
      @decorator
      class Point {
        static origin = "here";
        constructor(x, y) {
          Object.assign(this, { x, y, made: new.target.name });
        }
      }
      class Point3 extends Point {}
      expect([Point.name, Point.length, Point.origin]).toEqual(["Point", 2, "here"]);
      expect({ ...new Point3(1, 2) }).toEqual({ x: 1, y: 2, made: "Point3" });
      expect(new Point(1, 2).constructor).toBe(Point);
      expect(new Point3()).toBeInstanceOf(Point);
    });

  if (kind !== "method") return;

  const plain = twin(nothing, nothing);
  const decorated = () => twin(row.make(), row.binds ? nothing : row.make());

  test.each([
    ["an instance method", ({ Service }) => new Service().sync(["x"])],
    ["a symbol-named method", ({ Service }) => new Service()[symbol](["x"])],
    ["a #private method", ({ Service }) => new Service().hidden(["x"])],
    ["a static method", ({ Service }) => Service.make(["x"])],
    ["an inherited static method", ({ Child }) => Child.make(["x"])],
    ["an override that calls super", ({ Child }) => new Child().sync(["x"])],
    ["a frozen instance", ({ Service }) => Object.freeze(new Service()).sync(["x"])],
  ])("answers like its plain twin for %s", async (_, call) => {
    const result = call(decorated());
    expect(result instanceof Promise).toBe(row.waits === true);
    expect(await finished(result)).toEqual(call(plain));
  });

  test("keeps name, length and the properties that other decorators added", () => {
    const shape = ({ Service }) => {
      const service = new Service();
      const methods = [service.sync, service[symbol], Service.make];
      return [
        methods.map(({ name, length, tag }) => [name, length, tag]),
        service.hiddenName(),
        Object.keys(service.sync),
      ];
    };
    expect(shape(decorated())).toEqual(shape(plain));
  });

  test("adds no property to an instance", async () => {
    const service = new (decorated().Service)();
    await finished(service.sync(["x"]));
    expect((row.binds ? Object.keys : Reflect.ownKeys)(service)).toEqual(["id"]);
  });

  test.each([new Error("own"), "a string", undefined])(
    "passes on the very thing thrown: %s",
    async (error) => {
      muteConsole("error");
      const service = Object.assign(new (decorated().Service)(), { error });
      if (!row.waits) return expect(thrownBy(() => service.throws(["x"]))).toBe(error);
      const outcome = track(service.throws(["x"]));
      await advance(10);
      expect(outcome.state).toBe("rejected");
      expect(outcome.error).toBe(error);
    },
  );

  test.each(["status", "name", "cause", "code", "response", "retryable", "headers", "everything"])(
    "passes on an error whose getter for %s throws, and then the next",
    async (key) => {
      muteConsole("error");
      const get = () => fail(new Error("from the getter"));
      const error =
        key === "everything"
          ? new Proxy(new Error("own"), { get })
          : Object.defineProperty(new Error("own"), key, { get });
      const Service = row.syncOnly ? decorated().Service : asyncTwin(row.make());
      const service = Object.assign(new Service(), { error });
      for (let call = 0; call < 2; call++) {
        const outcome = track(
          (async () => (service.rejects ?? service.throws).call(service, ["x"]))(),
        );
        await advance(10);
        expect([outcome.state, outcome.error === error]).toEqual(["rejected", true]);
      }
    },
  );

  test("above a guard, is refused just when it could skip it", () => {
    const foreign = (method) =>
      function (...args) {
        return method.apply(this, args);
      };
    const decorator = row.make();
    const stacks = [
      () =>
        class {
          @decorator @requiresPermission("a") target() {}
        },
      () =>
        class {
          @decorator @bedeck.logged @foreign @requiresPermission("a") target() {}
        },
      () =>
        class {
          @decorator @foreign @requiresPermission("a") target() {}
        },
      () =>
        class {
          @bedeck.compose(decorator, requiresPermission("a")) target() {}
        },
    ];
    for (const define of stacks) {
      if (row.shortCircuits)
        expect(define).toThrow(
          new RegExp(`^@${row.name} on target: .*Put @requiresPermission above it.*"partition"`),
        );
      else expect(define).not.toThrow();
    }
    expect(
      () =>
        class {
          @requiresPermission("a") @decorator target() {}
        },
    ).not.toThrow();
    expect(
      () =>
        class {
          @requiresPermission("a") other() {}
          @decorator target() {}
        },
    ).not.toThrow();
  });

  if (row.syncOnly) return;

  test("answers and fails like its plain twin for promises", async () => {
    const error = new Error("own");
    const service = Object.assign(new (asyncTwin(row.make()))(), { error });
    const results = [
      service.load(["x"]),
      new (decorated().Service)().promised(["x"]),
      service.rejects(["x"]),
    ];
    for (const result of results) expect(result).toBeInstanceOf(Promise);
    const outcomes = results.map(track);
    await advance(10);
    expect(outcomes.map(({ value }) => value)).toEqual([["instance x"], ["instance x"], undefined]);
    expect(outcomes[2].error).toBe(error);
  });

  test("shows a decorator above it whether the method was declared async", () => {
    const seen = [];
    const spy = wrapMethod("spy", (method, member) => (seen.push(member.async), method));
    const decorator = row.make();
    void class {
      @spy @decorator async a() {}
      @spy @decorator b() {}
    };
    expect(seen).toEqual([true, false]);
  });

  test(
    row.observer ? "hands a query builder back unstarted" : "starts a thenable once",
    async () => {
      const builder = { then: vi.fn((resolve) => resolve(["row"])) };
      const decorator = row.make();
      class Service extends Host {
        @decorator query() {
          return builder;
        }
      }
      const result = new Service().query(["x"]);
      if (row.observer) expect(result).toBe(builder);
      else expect(await finished(result)).toEqual(["row"]);
      expect(builder.then).toHaveBeenCalledTimes(row.observer ? 0 : 1);
    },
  );

  for (const hasSignal of [false, true]) {
    if (callersAreLost(row, hasSignal)) continue;
    test(`leaves an error its async callers, ${hasSignal ? "with" : "without"} a signal`, async () => {
      expect(await stackOfCall(row.make(), failLater, hasSignal)).toContain("awaitsTheCall");
    });
  }

  test("leaves no timer and no listener behind", async () => {
    const { signal } = new AbortController();
    const service = Object.assign(new (asyncTwin(row.make()))(), { error: new Error("own") });
    await finished(service.load(["x"], signal));
    await finished(service.rejects(["x"], { signal }));
    expect([vi.getTimerCount(), listenersOn(signal)]).toEqual([0, 0]);
  });

  if (row.waits && factory)
    test("starts no work for a call that has been aborted", async () => {
      const body = vi.fn();
      const reason = new Error("stop");
      await expect(
        asyncServiceWith(row.make(), body).run(["x"], AbortSignal.abort(reason)),
      ).rejects.toBe(reason);
      await advance(10);
      expect(body).not.toHaveBeenCalled();
    });
});

describe.each(decorators.filter((row) => row.kinds.includes("method")))(
  "@eachMethod with $title",
  (row) => {
    const except = ["cachedValue"];
    const classOf = (decorator) => {
      @decorator
      class Service extends Host {
        sync(items, _unused) {
          return [`${this.id} ${items}`];
        }
      }
      return Service;
    };
    const define = () => classOf(bedeck.eachMethod(row.make(), { except }));

    if (row.binds) {
      return void test("is refused, for it needs an initializer", () => {
        expect(define).toThrow("@eachMethod on Service: its decorator needs addInitializer.");
      });
    }

    test("answers like its plain twin, or refuses to make a method async", async () => {
      // These two are made for synchronous methods as well.
      if (row.waits && !/debounce|throttle/.test(row.name))
        return expect(define).toThrow('would make sync return a promise. Declare it "async"');
      const [service, plain] = [new (define())(), new (classOf(nothing))()];
      expect([
        service.sync.name,
        service.sync.length,
        Object.keys(service.constructor.prototype),
      ]).toEqual(["sync", 2, []]);
      expect(await finished(service.sync(["x"]))).toEqual(plain.sync(["x"]));
    });

    if (row.syncOnly) return;

    test("covers an inherited method and leaves the parent alone, unless it could skip a guard", async () => {
      const Parent = asyncTwin(nothing);
      const before = Object.getOwnPropertyDescriptors(Parent.prototype);
      const defineChild = () => {
        @bedeck.eachMethod(row.make(), { except })
        class Child extends Parent {}
        return Child;
      };
      if (row.shortCircuits)
        return expect(defineChild).toThrow("could answer for the inherited load");
      const error = new Error("own");
      const child = Object.assign(new (defineChild())(), { error });
      expect(child.load).not.toBe(Parent.prototype.load);
      expect([await finished(child.load(["x"])), await finished(child.rejects(["x"]))]).toEqual([
        ["instance x"],
        error,
      ]);
      expect(Object.getOwnPropertyDescriptors(Parent.prototype)).toEqual(before);
    });

    test("above a guard under a foreign wrapper, is refused just when it could skip it", () => {
      const foreign = (method) =>
        async function (...args) {
          return method.apply(this, args);
        };
      const defineGuarded = () => {
        @bedeck.eachMethod(row.make())
        class Guarded {
          @foreign @requiresPermission("a") async target() {}
        }
        return Guarded;
      };
      if (row.shortCircuits) expect(defineGuarded).toThrow("Put @requiresPermission above it");
      else expect(bedeck.unguardedMethods(defineGuarded())).toEqual([]);
    });
  },
);

describe.each([false, true])(
  "the stack of an error names the caller, with a signal: %s",
  (hasSignal) => {
    // With a signal, a cache loses the callers of whatever fails later.
    const stack = () => (hasSignal ? recommended() : recommended(memoize()));
    const hang = () => new Promise(() => {});
    const limiter = { consume: () => Promise.reject({ msBeforeNext: 1 }) };

    test("in the recommended order, after a retry", async () => {
      expect(await stackOfCall(stack(), failLater, hasSignal)).toContain("awaitsTheCall");
    });

    test("after a wait in a queue", async () => {
      const decorator = bedeck.compose(
        bedeck.concurrency(1),
        bedeck.rateLimit({ max: 1, window: 5, maxWait: 1000 }),
      );
      expect(await stackOfCall(decorator, failLater, hasSignal, 3)).toContain("awaitsTheCall");
    });

    describe.each([
      ["alone", (decorator) => decorator],
      ["below the recommended order", (decorator) => bedeck.compose(recommended(), decorator)],
    ])("for an error of ours, %s", (_, place) => {
      test.each([
        ["TimeoutError", () => bedeck.timeout(1), hang],
        ["TimeoutError", () => bedeck.timeout(1, { passSignal: (signal) => [signal] }), hang],
        ["CircuitOpenError", () => bedeck.circuitBreaker({ failures: 1 }), fail, 1],
        ["QueueFullError", () => bedeck.concurrency(1, { maxQueue: 0 }), hang, 1],
        ["RateLimitError", () => bedeck.rateLimit({ max: 1, window: 60_000 }), nothing, 1],
        ["RateLimitError", () => bedeck.rateLimit({ limiter }), nothing],
        ["ValidationError", () => bedeck.validate(() => false), nothing],
        ["ValidationError", () => bedeck.validate(async () => false), nothing],
        ["TypeError", () => bedeck.concurrency(1, { partition: nothing }), nothing],
      ])("%s, %#", async (name, make, body, earlier) => {
        const stack = await stackOfCall(place(make()), body, hasSignal, earlier);
        expect(stack).toMatch(new RegExp(`^${name}[^]*awaitsTheCall`));
      });
    });

    test("for a denial, also by an async check", async () => {
      for (const onlyIf of [() => false, async () => false]) {
        const guard = requiresPermission("a", { onlyIf });
        expect(await stackOfCall(guard, nothing, hasSignal)).toMatch(
          /^Permission[^]*awaitsTheCall/,
        );
      }
    });
  },
);
