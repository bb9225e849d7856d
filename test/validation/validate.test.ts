import {
  check,
  logged,
  measure,
  range,
  requiresPermission,
  validate,
  ValidationError,
} from "bedeck";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { asyncServiceWith, fail, flush, serviceWith, thrownBy } from "../support/helpers.js";

const echo = (...args) => args;
const schema = (validate) => ({ "~standard": { version: 1, vendor: "test", validate } });
const messagesOf = (run) => thrownBy(run).issues.map(({ message }) => message);

test.each([() => 1, () => "true", () => undefined, () => ({}), () => fail()])(
  "the predicate %s fails",
  async (predicate) => {
    expect(thrownBy(() => serviceWith(validate(predicate), echo).run(1)).issues).toEqual([
      { message: "is not valid", path: [0] },
    ]);
    await expect(
      asyncServiceWith(
        validate(async () => predicate()),
        echo,
      ).run(1),
    ).rejects.toThrow(ValidationError);
  },
);

test("a predicate gets the value and the instance", async () => {
  const belowLimit = function (count) {
    return count < this.limit;
  };
  const service = Object.assign(
    asyncServiceWith(
      validate(belowLimit, async () => true),
      echo,
    ),
    { limit: 5 },
  );
  expect(await service.run(4, "x")).toEqual([4, "x"]);
  await expect(service.run(5)).rejects.toThrow(
    "Service.run got an invalid value: [argument 1] is not valid",
  );
});

test("a rule that stands alone may have a message", () => {
  class Form {
    @validate((name) => name.length >= 3, "must have 3 characters") username;
  }
  expect(messagesOf(() => (new Form().username = ""))).toEqual(["must have 3 characters"]);
  expect(messagesOf(() => serviceWith(validate(z.string(), "must be text"), echo).run(1))).toEqual([
    "must be text",
  ]);
});

test("check and range make Standard Schemas", async () => {
  const run = (rule, value) => rule["~standard"].validate(value);
  expect([0, 100].map((value) => run(range(0, 100), value))).toEqual([
    { value: 0 },
    { value: 100 },
  ]);
  for (const value of [-1, 101, NaN, "5", null, 5n])
    expect(run(range(0, 100), value)).toEqual({
      issues: [{ message: "must be a number from 0 to 100" }],
    });
  expect(
    await run(
      check(async () => false, "no"),
      1,
    ),
  ).toEqual({ issues: [{ message: "no" }] });
  expect(range(1, Infinity)["~standard"]).toMatchObject({ version: 1, vendor: "bedeck" });
  expect(() => range(2, 1)).toThrow('range: "max" must be a number from 2, got 1.');
  expect(() => range(NaN, 1)).toThrow('range: "min" must be a number');
  expect(() => check("x")).toThrow('check: "predicate" must be a function');
  expect(() => check(fail, 1)).toThrow('check: "message" must be a string');
});

test("an argument that was left out stays so, unless its schema has a default", () => {
  const optional = z.number().optional();
  expect(serviceWith(validate(optional, optional), echo).run()).toEqual([]);
  expect(serviceWith(validate(optional, z.number().default(7)), echo).run()).toEqual([
    undefined,
    7,
  ]);
  expect(serviceWith(validate(z.any().transform(() => undefined)), echo).run("dropped")).toEqual([
    undefined,
  ]);
});

test("a lone rule acts as it does beside a rule that passes all, and runs once", async () => {
  const value = fc.constantFrom(undefined, null, 0, "a");
  const result = fc.record(
    { value, issues: fc.constantFrom(undefined, [], [{ message: "bad" }]) },
    { requiredKeys: [], noNullPrototype: true },
  );
  const delivery = fc.constantFrom(
    (answer) => answer,
    (answer) => Promise.resolve(answer),
    (answer) => ({ value: "decoy", then: (resolve) => resolve(answer) }),
    () => fail(),
  );
  const service = fc.constantFrom(serviceWith, asyncServiceWith);
  await fc.assert(
    fc.asyncProperty(
      fc.array(value, { maxLength: 3 }),
      result,
      delivery,
      service,
      async (args, answer, deliver, make) => {
        async function outcome(...others) {
          const seen = [];
          const rule = schema((given) => (seen.push(given), deliver(answer)));
          const call = async () => make(validate(rule, ...others), echo).run(...args);
          return { seen, ended: await call().catch(String) };
        }
        const alone = await outcome();
        expect(alone).toStrictEqual(await outcome(() => true));
        expect(alone.seen).toEqual([args[0]]);
      },
    ),
    { numRuns: 400 },
  );
});

test("a lone rule checks the argument in its own place", () => {
  const service = serviceWith(validate(undefined, z.string().trim()), echo);
  expect(service.run(" a ", " b ")).toEqual([" a ", "b"]);
  expect(thrownBy(() => service.run("a", 1)).issues[0].path).toEqual([1]);
});

test("stacked and inherited rules all hold", () => {
  const above = (limit) => validate((n) => n > limit, `above ${limit}`);
  const below = (limit) => validate((n) => n < limit, `below ${limit}`);
  class Parent {
    @above(0) @below(9) field = 5;
    @above(0) @below(9) accessor value = 5;
    @above(0) @below(9) run(_n) {}
  }
  class Child extends Parent {
    @below(7) run(n) {
      super.run(n);
    }
  }
  const child = new Child();
  for (const use of [(n) => (child.field = n), (n) => (child.value = n)]) {
    expect([0, 9].flatMap((n) => messagesOf(() => use(n)))).toEqual(["above 0", "below 9"]);
  }
  expect([0, 7].flatMap((n) => messagesOf(() => child.run(n)))).toEqual(["above 0", "below 7"]);
  expect(
    () =>
      new (class {
        @above(0) field = 0;
      })(),
  ).toThrow(ValidationError);
});

test("a result is checked at once on a sync method, and when it arrives on a promise", async () => {
  const service = serviceWith(validate({ returns: range(0, 1) }), (result) => result);
  expect([service.run(1), await service.run(Promise.resolve(1))]).toEqual([1, 1]);
  expect(() => service.run(2)).toThrow("Service.run returned an invalid value: [return] must be");
  await expect(service.run(Promise.resolve(2))).rejects.toThrow(ValidationError);
});

test("a schema that throws, or answers oddly, never lets the body run", async () => {
  await expect(
    asyncServiceWith(
      validate(
        schema(async () => fail("first")),
        schema(() => fail("second")),
      ),
      echo,
    ).run(),
  ).rejects.toBe("second");
  for (const answer of [{}, { issues: [] }, { value: 1, issues: [] }]) {
    expect(() => serviceWith(validate(schema(() => answer)), echo).run(1)).toThrow(ValidationError);
  }
  await flush();
});

test("the message counts arguments from one, and names a result or a field", () => {
  const Pet = z.object({ age: z.number("bad") });
  const service = serviceWith(validate(undefined, z.string("bad"), Pet), echo);
  expect(thrownBy(() => service.run(1, 2, {})).message).toBe(
    "Service.run got an invalid value: [argument 2] bad; [argument 3, age] bad",
  );
  expect(() => serviceWith(validate({ returns: Pet }), () => ({})).run()).toThrow(
    "[return.age] bad",
  );
  class Form {
    @validate(Pet) accessor pet;
  }
  expect(() => (new Form().pet = {})).toThrow("[pet.age] bad");
});

test("a member whose name is a number has its value checked", () => {
  class Row {
    @validate(z.string().optional()) accessor 1;
  }
  expect(() => (new Row()[1] = 7)).toThrow(ValidationError);
});

test("an issue keeps a code that is a string, under a message of the user's too", () => {
  const issues = ["too_small", 7, { input: "hunter2" }].map((code) => ({ message: "a", code }));
  const service = serviceWith(
    validate(
      schema(() => ({ issues })),
      "b",
    ),
    echo,
  );
  expect(thrownBy(() => service.run()).issues).toStrictEqual([
    { message: "b", path: [0], code: "too_small" },
    { message: "b", path: [0] },
    { message: "b", path: [0] },
  ]);
});

test("the message is one short line, whatever the issues", () => {
  const issues = (count, message) =>
    Array.from({ length: count }, (_, key) => ({ message, path: [{ key }, Symbol.for("s")] }));
  const errorOf = (...args) =>
    thrownBy(() => serviceWith(validate(schema(() => ({ issues: issues(...args) }))), echo).run());
  expect(errorOf(5, "a\nb").message).toBe(
    "Service.run got an invalid value: [argument 1, 0.Symbol(s)] a\\u000ab; [argument 1, 1.Symbol(s)] a\\u000ab; [argument 1, 2.Symbol(s)] a\\u000ab; and 2 more",
  );
  expect(errorOf(3, "x").message).not.toContain("more");
  expect(errorOf(1, "x".repeat(1e6)).message.length).toBeLessThan(1100);
});

test.each([
  [[], "it has no rule"],
  [[undefined], "it has no rule"],
  [[{}], "it has no rule"],
  [[{ args: [] }], "it has no rule"],
  [[null], "a rule must be a Standard Schema or a predicate, got null"],
  [[fail, fail, "message"], 'got "message"'],
  [[[fail]], "got an object"],
  [[{ args: fail }], '"args" must be an array'],
  [[{ args: [fail], returns: undefined }], "got undefined"],
  [[{ return: fail }], '"return" is not an option'],
])("refuses the rules %j on a method", (rules, words) => {
  expect(() => serviceWith(validate(...rules), echo)).toThrow(words);
});

test("refuses on a value what only a method can take", () => {
  expect(
    () =>
      class {
        @validate(fail, fail) accessor a;
      },
  ).toThrow("@validate on a: a value takes one rule.");
  expect(
    () =>
      class {
        @validate({ args: [fail] }) accessor a;
      },
  ).toThrow("it cannot decorate this accessor");
  expect(
    () =>
      class {
        @validate(undefined) accessor a;
      },
  ).toThrow("got undefined");
});

describe("an async generator", () => {
  const Topic = z
    .string()
    .trim()
    .refine(async (topic) => (await flush(), topic !== "secret"));
  class Feed {
    started = 0;
    @validate(Topic) @validate(undefined, async (count) => count > 0) async *watch(topic, count) {
      this.started++;
      return [yield topic, count];
    }
    @validate(range(1, 9)) async *pages(count) {
      yield count;
    }
    @validate(Topic) *lines(topic) {
      yield topic;
    }
  }

  test("starts after its async rules, with their outputs", async () => {
    const reader = new Feed().watch(" news ", 1);
    expect([await reader.next(), await reader.next("sent")]).toEqual([
      { value: "news", done: false },
      { value: ["sent", 1], done: true },
    ]);
  });

  test("never starts after a refusal, which only a reader hears of", async () => {
    const feed = new Feed();
    feed.watch("secret", 1);
    await expect(feed.watch("secret", 1).next()).rejects.toThrow("[argument 1]");
    await expect(feed.watch("news", 0).next()).rejects.toThrow("[argument 2]");
    await flush();
    expect(feed.started).toBe(0);
  });

  test("is refused at the call by a synchronous rule", () => {
    expect(() => new Feed().pages(0)).toThrow(ValidationError);
  });

  test("is the only generator that can wait", () => {
    expect(() => new Feed().lines("news")).toThrow("a rule is async");
  });
});

test("an error holds the first 1,000 issues of all arguments, and counts the rest", async () => {
  const Many = schema((count) => ({
    issues: Array.from({ length: count }, (_, key) => ({ message: "x".repeat(500), path: [key] })),
  }));
  const Late = schema(async (count) => Many["~standard"].validate(count));
  const count = fc.constantFrom(1, 499, 500, 501, 1000, 1001, 3000);
  const rule = fc.constantFrom(Many, Late);
  await fc.assert(
    fc.asyncProperty(count, count, rule, rule, async (first, second, ...rules) => {
      const service = asyncServiceWith(validate(...rules.slice(0, 2)), echo);
      const error = await service.run(first, second).catch((error) => error);
      const paths = [first, second].flatMap((length, place) =>
        Array.from({ length }, (_, key) => [place, key]),
      );
      expect(error.issues.map(({ path }) => path)).toEqual(paths.slice(0, 1000));
      expect(error.issueCount).toBe(paths.length);
      expect(error.message.endsWith(`; and ${paths.length - 3} more`)).toBe(paths.length > 3);
    }),
    { numRuns: 40 },
  );
});

describe("a refusal has the user's call in its stack", () => {
  const quiet = logged({ sink() {} });
  const timed = measure({ report() {} });
  const guard = requiresPermission("write");
  const Small = range(0, 9);
  class Service {
    getLoggedInUser() {
      return { permissions: ["write"] };
    }
    @quiet @validate(Small) accessor size = 0;
    @quiet @timed @guard @validate(Small) save(_size) {}
    @quiet @timed @guard @validate(Small) async send(_size) {}
    @quiet @timed @guard @validate({ returns: Small }) count() {
      return 10;
    }
  }
  class Form {
    @validate(Small) size = 10;
  }

  test.each(
    Object.entries({
      callsMethod: () => new Service().save(10),
      callsAsyncMethod: () => new Service().send(10),
      getsResult: () => new Service().count(),
      assigns: () => (new Service().size = 10),
      constructs: () => new (class extends Form {})(),
    }),
  )("%s", async (name, call) => {
    const limit = Error.stackTraceLimit;
    onTestFinished(() => void (Error.stackTraceLimit = limit));
    Error.stackTraceLimit = 10;
    const error = await (async () => call())().catch((error) => error);
    expect(error).toBeInstanceOf(ValidationError);
    expect([error.stack, Error.stackTraceLimit]).toEqual([
      expect.stringContaining(`at ${name} `),
      10,
    ]);
  });

  test("unless the limit is frozen, which does not change the refusal", () => {
    Object.defineProperty(Error, "stackTraceLimit", { writable: false });
    onTestFinished(() => void Object.defineProperty(Error, "stackTraceLimit", { writable: true }));
    expect(() => new Form()).toThrow(ValidationError);
  });
});
