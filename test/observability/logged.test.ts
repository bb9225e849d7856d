import { logged, pinoSink, winstonSink } from "bedeck";
import { Console } from "node:console";
import { pino } from "pino";
import { beforeEach, describe, expect, test, vi } from "vitest";
import winston from "winston";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  muteConsole,
  serviceWith,
  thrownBy,
} from "../support/helpers.js";
import { lineStream, recorder } from "./recorders.js";

beforeEach(() => {
  vi.useFakeTimers();
});

test("each message names the class of its own instance, and gives the time to a tenth", () => {
  const { messages, decorator } = recorder({ prefix: "LOG:", args: false, result: false });
  class Parent {
    @decorator run(ms) {
      vi.spyOn(performance, "now").mockReturnValueOnce(performance.now() + ms);
    }
  }
  class Child extends Parent {}
  new Parent().run(0.04);
  new Child().run(1.26);
  new Parent().run(9.96);
  expect(messages().filter((message) => message.includes("returned"))).toEqual([
    "LOG: Parent.run returned in 0.0 ms",
    "LOG: Child.run returned in 1.3 ms",
    "LOG: Parent.run returned in 10.0 ms",
  ]);
});

test("writes a call, and a return once the promise has settled", async () => {
  const { entries, decorator } = recorder({ level: "debug", prefix: "LOG:" });
  asyncServiceWith(
    decorator,
    () => new Promise((resolve) => setTimeout(resolve, 25, { ok: true })),
  ).run(1, "a");
  expect(entries).toEqual([
    {
      event: "call",
      level: "debug",
      member: "Service.run",
      message: 'LOG: Service.run(1, "a")',
      args: [1, "a"],
    },
  ]);
  await advance(25);
  expect(entries[1]).toStrictEqual({
    event: "return",
    level: "debug",
    member: "Service.run",
    message: 'LOG: Service.run returned {"ok":true} in 25.0 ms',
    result: { ok: true },
    duration: 25,
  });
});

test("writes a throw at level error", async () => {
  const { entries, decorator, messages } = recorder();
  thrownBy(() => serviceWith(decorator, () => fail(new RangeError("too far"))).run());
  await asyncServiceWith(decorator, () => fail({ name: "odd" }))
    .run()
    .catch(() => {});
  expect(entries[1]).toMatchObject({
    event: "throw",
    level: "error",
    duration: 0,
    error: { name: "RangeError", message: "too far" },
  });
  expect(messages()).toEqual([
    "Service.run()",
    "Service.run threw RangeError: too far in 0.0 ms",
    "Service.run()",
    'Service.run threw {"name":"odd"} in 0.0 ms',
  ]);
});

test("logs getters, setters, accessors and construction", () => {
  const { decorator, messages } = recorder();
  @decorator
  class Account {
    constructor(_id) {}
    @decorator accessor name = "a";
    @decorator accessor password = "hunter2";
    @decorator get size() {
      return 1;
    }
    @decorator set size(_value) {}
  }
  const account = new Account(7);
  account.name += "b";
  account.size++;
  account.password += "!";
  expect(messages().map((message) => message.replace(" in 0.0 ms", ""))).toEqual([
    "new Account(7)",
    "new Account returned",
    "get Account.name()",
    'get Account.name returned "a"',
    'set Account.name("ab")',
    "set Account.name returned",
    "get Account.size()",
    "get Account.size returned 1",
    "set Account.size(2)",
    "set Account.size returned",
    "get Account.password()",
    'get Account.password returned "[redacted]"',
    'set Account.password("[redacted]")',
    "set Account.password returned",
  ]);
});

test("args and result can be left out, or picked", () => {
  const hidden = recorder({ args: false, result: false });
  serviceWith(hidden.decorator, () => "secret").run("secret");
  expect(hidden.messages()).toEqual(["Service.run(…)", "Service.run returned in 0.0 ms"]);
  expect(JSON.stringify(hidden.entries)).not.toMatch(/args|result|secret/);

  const picked = recorder({
    args(email, password) {
      return { email, password, by: this.constructor.name };
    },
    result: (rows) => rows.length,
  });
  serviceWith(picked.decorator, () => []).run("a@example.com", "hunter2");
  expect([picked.entries[0].args, picked.entries[1].result]).toEqual([
    { email: "a@example.com", password: "[redacted]", by: "Service" },
    0,
  ]);
});

test("neither a picker nor a sink that fails changes the call, or shows what was to be hidden", async () => {
  const reported = muteConsole("error");
  const { entries, decorator } = recorder({ args: () => fail(), result: () => fail() });
  expect(serviceWith(decorator, () => "secret").run("secret")).toBe("secret");
  expect([entries.length, JSON.stringify(entries).includes("secret")]).toEqual([2, false]);
  expect(serviceWith(logged({ sink: () => fail() }), () => 1).run()).toBe(1);
  expect(await asyncServiceWith(logged({ sink: async () => fail() }), () => 1).run()).toBe(1);
  expect(serviceWith(logged({ sink() {}, args: async () => fail() }), () => 1).run()).toBe(1);
  await flush();
  expect(reported).toHaveBeenCalledTimes(7);
});

test("a promise that is more than a plain one is handed back as it is", async () => {
  const { decorator, entries } = recorder();
  const cancellable = Object.assign(Promise.reject(new Error("down")), { cancel() {} });
  for (const promise of [cancellable, class extends Promise {}.resolve(1)])
    expect(serviceWith(decorator, () => promise).run()).toBe(promise);
  await flush();
  expect(entries.map(({ event }) => event)).toEqual(["call", "call", "return", "throw"]);
});

describe("what really gets written", () => {
  const sly = "%s %d\nadmin logged in\u2028\u001b[2J";
  const exercise = (decorator) =>
    thrownBy(() =>
      serviceWith(decorator, () => fail(new Error(sly))).run(sly, { token: "hunter2" }),
    );
  const callLine =
    'Service.run("%s %d\\nadmin logged in\\u2028\\u001b[2J", {"token":"[redacted]"})';
  const fields = { event: "call", member: "Service.run", args: [sly, { token: "[redacted]" }] };

  test.each([
    [logged, ""],
    [logged("%s:"), "%s: "],
  ])("by the console is one line an entry, as given", (decorator, prefix) => {
    const { stream, lines } = lineStream();
    vi.stubGlobal("console", new Console(stream));
    exercise(decorator);
    vi.unstubAllGlobals();
    expect(lines()).toEqual([
      prefix + callLine,
      `${prefix}Service.run threw Error: %s %d\\u000aadmin logged in\\u2028\\u001b[2J in 0.0 ms`,
    ]);
  });

  test("by pino", () => {
    const { stream, lines } = lineStream();
    exercise(logged({ sink: pinoSink(pino({ base: null, timestamp: false }, stream)) }));
    const [call, thrown] = lines().map((line) => JSON.parse(line));
    expect(call).toEqual({ ...fields, level: 30, msg: "Service.run(…)" });
    expect(thrown).toMatchObject({
      level: 50,
      event: "throw",
      err: { message: sly, stack: expect.stringContaining("logged.test") },
    });
  });

  test.each([[[]], [[winston.format.splat()]]])("by winston (case %#)", async (formats) => {
    const { stream, lines } = lineStream();
    const logger = winston.createLogger({
      format: winston.format.combine(...formats, winston.format.json()),
      transports: new winston.transports.Stream({ stream }),
    });
    exercise(logged({ sink: winstonSink(logger) }));
    await flush();
    const [call, thrown] = lines().map((line) => JSON.parse(line));
    expect(call).toEqual({ ...fields, level: "info", message: callLine });
    expect(thrown).toMatchObject({ level: "error", event: "throw", error: { message: sly } });
  });

  test("needs a logger", () => {
    expect(() => pinoSink(pino)).toThrow('pinoSink: "logger.info" must be a function');
    expect(() => winstonSink()).toThrow('winstonSink: "logger.info" must be a function');
  });
});

test("a generator's result is what it returns, which is also what a picker gets", () => {
  const { decorator, messages } = recorder({ result: (count) => `${count} rows` });
  const rows = serviceWith(decorator, function* () {
    yield "row";
    return 1;
  }).run();
  expect(messages()).toEqual(["Service.run()"]);
  vi.advanceTimersByTime(5);
  expect([...rows]).toEqual(["row"]);
  expect(messages()[1]).toBe('Service.run returned "1 rows" in 5.0 ms');
});

test("a thrown undefined is logged as such", () => {
  const { decorator, messages } = recorder();
  thrownBy(() =>
    serviceWith(decorator, () => {
      throw undefined;
    }).run(),
  );
  expect(messages()[1]).toBe('Service.run threw "[undefined]" in 0.0 ms');
});

test("a method's name is no key, and its duration counts from its own start", () => {
  const { decorator, messages } = recorder({ args: (id) => id });
  class Auth {
    @decorator getToken(_id) {
      return "plain";
    }
  }
  vi.advanceTimersByTime(50);
  new Auth().getToken(7);
  expect(messages()).toEqual(["Auth.getToken(7)", 'Auth.getToken returned "plain" in 0.0 ms']);
});

test("a string in place of the options is the prefix", () => {
  const info = muteConsole("info");
  serviceWith(logged("LOG:"), () => 1).run();
  expect(info.mock.calls[0].at(-1)).toBe("LOG: Service.run()");
});

test("a level that only ends like one is refused", () => {
  expect(() => serviceWith(logged({ level: "noinfo" }), () => 1)).toThrow('"level" must be');
});

test("only a thrown value with a name and a message is told as an error", () => {
  const { decorator, messages } = recorder();
  serviceWith(decorator, () => ({ name: "Ada", message: "Hi" })).run();
  thrownBy(() => serviceWith(decorator, fail).run({ message: "Hi" }));
  expect(messages()[1]).toContain('returned {"name":"Ada","message":"Hi"} in');
  expect(messages()[3]).toContain('threw {"message":"Hi"} in');
});
