import {
  compose,
  definePermissions,
  logged,
  measure,
  PermissionDeniedError,
  traced,
  wrapMethod,
} from "bedeck";
import fc from "fast-check";
import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, test } from "vitest";
import { decorators } from "../support/decorators.js";
import { flush, thrownBy } from "../support/helpers.js";

const nothing = () => {};
const bodyError = new Error("from the body");

/** Both bodies write down all that reaches them. They outlive one throw, and yield while closing. */
function serviceUnder(decorator) {
  class Service {
    seen = [];
    getLoggedInUser() {
      return { permissions: ["a"] };
    }
    @decorator *sync(first) {
      this.seen.push("started");
      try {
        this.seen.push(yield first);
        if ((yield "second") === "fail") throw bodyError;
        return "end";
      } catch (error) {
        if (error === bodyError) throw error;
        this.seen.push(error, yield "caught");
      } finally {
        if (first === "lingers") this.seen.push(yield "closing");
        this.seen.push("closed");
      }
    }
    @decorator async *async(first) {
      this.seen.push("started");
      try {
        this.seen.push(yield first);
        await null;
        if ((yield "second") === "fail") throw bodyError;
        return "end";
      } catch (error) {
        if (error === bodyError) throw error;
        this.seen.push(error, yield "caught");
      } finally {
        if (first === "lingers") this.seen.push(yield "closing");
        this.seen.push("closed");
      }
    }
  }
  return new Service();
}

const scripts = fc.record({
  first: fc.constantFrom("first", "lingers"),
  steps: fc.array(
    fc.tuple(
      fc.constantFrom("next", "next", "next", "return", "throw"),
      fc.constantFrom("a", "fail", undefined),
    ),
    { maxLength: 7 },
  ),
  waits: fc.boolean(),
});

/** Takes the steps, each after the last has settled or all at once, and gives all that happened. */
async function play(decorator, kind, { first, steps, waits }, afterStep = nothing) {
  const service = serviceUnder(decorator);
  const generator = service[kind](first);
  const startedEarly = service.seen.length > 0;
  const outcomes = [];
  for (const [name, value] of steps) {
    const take = async () => {
      const step = generator[name](value);
      return { isPromise: step instanceof Promise, ...(await step) };
    };
    outcomes.push(take().catch((error) => ({ failed: true, error })));
    if (waits) afterStep(await Promise.all(outcomes));
  }
  return { startedEarly, outcomes: await Promise.all(outcomes), seen: service.seen };
}

function takesGenerators(row) {
  try {
    serviceUnder(row.make());
    return true;
  } catch (error) {
    if (/it cannot decorate a generator/.test(error.message)) return false;
    throw error;
  }
}

const takers = decorators.filter((row) => row.kinds[0] === "method" && takesGenerators(row));

test("the decorators that do not take generators refuse them when the class is defined", () => {
  expect([...new Set(takers.map(({ name }) => name))].sort()).toEqual([
    "bound",
    "logged",
    "measure",
    "mine",
    "rateLimit",
    "requiresPermission",
    "traced",
    "validate",
  ]);
});

describe.each(["sync", "async"])("a generator that is %s", (kind) => {
  describe.each(takers)("under $title", (row) => {
    test("gets each next, return and throw as its plain twin does", async () => {
      await fc.assert(
        fc.asyncProperty(scripts, async (script) => {
          expect(await play(row.make(), kind, script)).toEqual(await play(nothing, kind, script));
        }),
      );
    });

    test("looks like its plain twin, and is closed by a break", async () => {
      async function look(service) {
        const generator = service[kind]("first");
        const iterator = generator[kind === "sync" ? Symbol.iterator : Symbol.asyncIterator]();
        for await (const _ of generator) break;
        return [
          String(generator),
          iterator === generator,
          service[kind][Symbol.toStringTag],
          service.seen,
        ];
      }
      expect(await look(serviceUnder(row.make()))).toEqual(await look(serviceUnder(nothing)));
    });
  });

  /** Each makes a decorator that calls `onEnd` with whether the call failed. */
  const observers = {
    logged: (onEnd) =>
      logged({ sink: ({ event }) => event === "call" || onEnd(event === "throw") }),
    measure: (onEnd) => measure({ report: ({ failed }) => onEnd(failed) }),
    traced(onEnd) {
      let failed = false;
      const span = {
        setStatus: () => (failed = true),
        setAttributes: nothing,
        end: () => onEnd(failed),
      };
      return traced({ tracer: { startActiveSpan: (_name, _options, run) => run(span) } });
    },
  };

  describe.each(
    [["logged"], ["measure"], ["traced"], ["logged", "measure", "traced"]].map((names) => [names]),
  )("observed by %j", (names) => {
    function observed() {
      const ends = [];
      const decorator = compose(
        ...names.map((name) => observers[name]((failed) => ends.push(failed))),
      );
      return { ends, decorator };
    }

    test("has its end reported once, at the step that ends it", async () => {
      await fc.assert(
        fc.asyncProperty(scripts, async (script) => {
          const { ends, decorator } = observed();
          function check(outcomes) {
            const last = outcomes.find(({ done, failed }) => done || failed);
            expect(ends).toEqual(last ? names.map(() => last.failed === true) : []);
          }
          check((await play(decorator, kind, script, check)).outcomes);
        }),
      );
    });

    test.each([
      ["return", false],
      ["throw", true],
    ])("ends at a %s before it has started", async (name, failed) => {
      const { ends, decorator } = observed();
      const { seen } = await play(decorator, kind, { steps: [[name], ["next"]] });
      expect([ends, seen]).toEqual([names.map(() => failed), []]);
    });

    test("is followed when a plain method or a foreign wrapper returns it", async () => {
      const foreign = (method) =>
        function (...args) {
          return method.apply(this, args);
        };
      const { ends, decorator } = observed();
      const generator = serviceUnder(compose(decorator, foreign))[kind]();
      await generator.next();
      await flush();
      expect(ends).toEqual([]);
      await generator.return();
      expect(ends).toHaveLength(names.length);
    });
  });
});

describe.each(takers.filter(({ name }) => /logged|measure|traced/.test(name)))(
  "below $title",
  (row) => {
    const user = new AsyncLocalStorage();
    const [admin, guest] = [{ permissions: ["read"] }, { permissions: [] }];

    test("a guard that the body meets judges whoever reads that step", async () => {
      const requires = definePermissions({ getUser: () => user.getStore() });
      const decorator = row.make();
      class Feed {
        @requires("read") item() {
          return "item";
        }
        @decorator async *watch() {
          for (;;) yield (await null) ?? this.item();
        }
      }
      const items = user.run(admin, () => new Feed().watch());
      expect((await user.run(admin, () => items.next())).value).toBe("item");
      await expect(user.run(guest, () => items.next())).rejects.toThrow(PermissionDeniedError);
    });

    test("a wrapper that is itself a generator runs in the reader's context", async () => {
      const lazy = wrapMethod(
        "lazy",
        () =>
          async function* () {
            yield user.getStore();
          },
      );
      const items = user.run(admin, () => serviceUnder(compose(row.make(), lazy)).async());
      expect((await user.run(guest, () => items.next())).value).toBe(guest);
    });

    test("a guard on the generator refuses before the body starts, with a lookup of either kind", async () => {
      const [now, later] = [() => user.getStore(), async () => user.getStore()].map((getUser) =>
        serviceUnder(compose(row.make(), definePermissions({ getUser })("read"))),
      );
      expect(thrownBy(() => user.run(guest, () => now.async()))).toBeInstanceOf(
        PermissionDeniedError,
      );
      await expect(user.run(guest, () => later.async().next())).rejects.toThrow(
        PermissionDeniedError,
      );
      expect([now.seen, later.seen]).toEqual([[], []]);
      for (const service of [now, later])
        expect((await user.run(admin, () => service.async("first").next())).value).toBe("first");
    });
  },
);
