import { logged, pinoSink, winstonSink } from "bedeck";
import { pino } from "pino";
import { beforeEach, describe, expect, test, vi } from "vitest";
import winston from "winston";
import {
  asyncServiceWith,
  fail,
  flush,
  muteConsole,
  serviceWith,
  thrownBy,
} from "../support/helpers.js";
import { lineStream } from "./recorders.js";

function withPino(options) {
  const { stream, lines } = lineStream();
  const logger = pino({ base: null, timestamp: false, ...options }, stream);
  return { logger, sink: pinoSink(logger), lines: () => parsed(lines()) };
}

function withWinston(options, sinkOptions) {
  const { stream, lines } = lineStream();
  const logger = winston.createLogger({
    transports: new winston.transports.Stream({ stream }),
    ...options,
  });
  return { logger, sink: winstonSink(logger, sinkOptions), lines: () => parsed(lines()) };
}

const parsed = (lines) => lines.filter(Boolean).map((line) => JSON.parse(line));

/** A call that returns, and one that throws, with an IBAN in each value. */
function transfer(options) {
  const service = serviceWith(logged(options), (form, fails) =>
    fails ? fail(new RangeError(form.iban)) : form,
  );
  service.run({ iban: "DE89" });
  thrownBy(() => service.run({ iban: "DE89" }, true));
}
const valueFree = [
  "Service.run(…)",
  "Service.run returned in 0.0 ms",
  "Service.run(…)",
  "Service.run threw in 0.0 ms",
];

beforeEach(() => {
  vi.useFakeTimers();
});

describe("pinoSink", () => {
  test("keeps values out of the message, so that pino's redaction covers the line", () => {
    const { sink, lines } = withPino({
      redact: ["args[*].iban", "result.iban", "err.message", "err.stack"],
    });
    transfer({ sink });
    expect(JSON.stringify(lines())).not.toContain("DE89");
    expect(lines().map(({ msg }) => msg)).toEqual(valueFree);
    expect(lines()[1]).toEqual({
      level: 30,
      event: "return",
      member: "Service.run",
      duration: 0,
      result: { iban: "[Redacted]" },
      msg: valueFree[1],
    });
  });

  test.each([undefined, "LOG:", "[Accounts]", "two\nlines"])(
    "writes the same lines when another sink calls it, with the prefix %j",
    (prefix) => {
      const [direct, wrapped] = [withPino(), withPino()];
      for (const sink of [direct.sink, (entry) => wrapped.sink({ ...entry, requestId: 7 })]) {
        const decorator = logged({ sink, prefix });
        const error = { name: "Odd", message: "Account.send(DE89)" };
        @decorator
        class Account {
          @decorator accessor iban = "";
          @decorator [Symbol("a\nb")](_iban) {}
          @decorator send() {
            fail(error);
          }
        }
        const account = new Account("Account(DE89)");
        account.iban += "DE89";
        account[Object.getOwnPropertySymbols(Account.prototype)[0]]("DE89");
        thrownBy(() => account.send("DE89"));
      }
      expect(direct.lines()).toHaveLength(10);
      expect(wrapped.lines()).toEqual(direct.lines().map((line) => ({ ...line, requestId: 7 })));
    },
  );

  test("shows no value from a message that another sink rewrote", () => {
    const { sink, lines } = withPino();
    transfer({ sink: (entry) => sink({ ...entry, message: entry.message.toUpperCase() }) });
    expect(lines().map(({ msg }) => msg)).toEqual(valueFree);
  });

  test("gives err.type the error's name, also for the errors of an AggregateError", () => {
    const { sink, lines } = withPino();
    const service = serviceWith(logged({ sink }), fail);
    for (const error of [new AggregateError([new RangeError("a")], "all"), "text", null])
      thrownBy(() => service.run(error));
    expect(
      lines()
        .filter(({ event }) => event === "throw")
        .map(({ err }) => err),
    ).toMatchObject([
      {
        type: "AggregateError",
        message: "all",
        aggregateErrors: [{ type: "RangeError", message: "a" }],
      },
      "text",
      null,
    ]);
  });
});

describe("winstonSink", () => {
  test("with values: false, has values in the fields only", async () => {
    const { sink, lines } = withWinston({}, { values: false });
    transfer({ sink });
    transfer({ sink: (entry) => sink(entry) });
    await flush();
    expect(lines().map(({ message }) => message)).toEqual([...valueFree, ...valueFree]);
    expect(lines().slice(0, 4)).toMatchObject([
      { args: [{ iban: "DE89" }] },
      { result: { iban: "DE89" } },
      {},
      { error: { name: "RangeError", message: "DE89" } },
    ]);
  });

  test("refuses bad options", () => {
    expect(() => withWinston({}, { values: 0 })).toThrow(
      'winstonSink: "values" must be true or false',
    );
    expect(() => withWinston({}, { value: false })).toThrow(
      'winstonSink: "value" is not an option',
    );
  });

  test("reports a level that the logger lacks", () => {
    const reported = muteConsole("error");
    const { sink } = withWinston({ levels: winston.config.syslog.levels });
    serviceWith(logged({ sink, level: "warn" }), () => {}).run();
    expect(reported).toHaveBeenCalledTimes(2);
  });
});

describe("isEnabled", () => {
  test.each([
    ["pino", withPino],
    ["winston", withWinston],
  ])("follows the level of a %s logger, and a throw is still logged", async (_, create) => {
    const { logger, sink, lines } = create({ level: "info" });
    const picker = vi.fn();
    const toJSON = vi.fn();
    const decorators = [
      logged({ sink, level: "debug", args: picker, result: picker }),
      logged({ sink, level: "debug" }),
    ];
    const services = decorators.map((decorator) => asyncServiceWith(decorator, (run) => run()));
    for (const service of services) await service.run(() => ({ toJSON }), { toJSON });
    await services[0].run(() => (vi.advanceTimersByTime(5), fail())).catch(() => {});
    await flush();
    expect([picker.mock.calls, toJSON.mock.calls]).toEqual([[], []]);
    expect(lines()).toMatchObject([{ event: "throw", duration: 5 }]);

    logger.level = "debug";
    await services[0].run(() => {});
    await flush();
    expect(lines().map(({ event }) => event)).toEqual(["throw", "call", "return"]);
  });

  test("of any sink is asked once a call, as a method", () => {
    const sink = Object.assign(vi.fn(), { isEnabled: vi.fn(() => false) });
    expect(serviceWith(logged({ sink, level: "warn" }), () => 1).run()).toBe(1);
    expect([sink.mock.calls, sink.isEnabled.mock.calls, sink.isEnabled.mock.contexts]).toEqual([
      [],
      [["warn"]],
      [sink],
    ]);
  });

  test.each([
    ["throws", () => fail()],
    ["rejects", async () => fail()],
  ])("that %s is reported, and counts as enabled", async (_, isEnabled) => {
    const reported = muteConsole("error");
    const sink = Object.assign(vi.fn(), { isEnabled });
    expect(serviceWith(logged({ sink }), () => 1).run()).toBe(1);
    await flush();
    expect(sink.mock.calls.map(([{ event }]) => event)).toEqual(["call", "return"]);
    expect(reported).toHaveBeenCalledOnce();
  });

  test("is true for a logger that cannot tell", () => {
    const logger = { debug: vi.fn(), info() {}, warn() {}, error() {} };
    serviceWith(logged({ sink: pinoSink(logger), level: "debug" }), () => {}).run();
    expect(logger.debug).toHaveBeenCalledTimes(2);
  });
});
