// What @logged and @traced keep of an error.
import { isOutage, logged, pinoSink, traced } from "bedeck";
import { pino } from "pino";
import { describe, expect, test, vi } from "vitest";
import { fail, httpError, muteConsole, serviceWith, thrownBy } from "../support/helpers.js";
import { lineStream } from "./recorders.js";

/** The entries for throws, when a method throws each of `errors`. */
function throwsLogged(options, ...errors) {
  const sink = Object.assign(vi.fn(), { isEnabled: (level) => level !== "debug" });
  const service = serviceWith(logged({ sink, args: false, ...options }), fail);
  for (const error of errors) expect(thrownBy(() => service.run(error))).toBe(error);
  return sink.mock.calls.flat().filter(({ event }) => event === "throw");
}

describe("errorLevel", () => {
  const levels = (...args) => throwsLogged(...args).map(({ level }) => level);

  test("is a level, or gives one for each error", () => {
    const errorLevel = (error) => (isOutage(error) ? "error" : "info");
    expect(levels({ errorLevel }, httpError(404), httpError(503))).toEqual(["info", "error"]);
    expect(levels({ errorLevel: "warn" }, httpError(503))).toEqual(["warn"]);
  });

  test("that is off copies nothing", () => {
    const [error, toJSON] = [vi.fn(), vi.fn()];
    expect(levels({ errorLevel: "debug", error }, { toJSON })).toEqual([]);
    expect([error.mock.calls, toJSON.mock.calls]).toEqual([[], []]);
  });

  test.each([() => "loud", () => fail(), async () => "info"])(
    "that fails is reported, and hides no error: %#",
    (errorLevel) => {
      const reported = muteConsole("error");
      expect(levels({ errorLevel }, httpError(404))).toEqual(["error"]);
      expect(String(reported.mock.calls)).toContain('"errorLevel" must be');
    },
  );

  test("must be a level or a function", () => {
    expect(() => throwsLogged({ errorLevel: "loud" })).toThrow('"errorLevel" must be "debug"');
  });
});

describe("error", () => {
  const duplicate = Object.assign(new Error("ada@example.com is taken"), {
    constraint: "email",
    token: "t",
  });

  test.each([
    ["false", false],
    ["a picker that throws", () => fail()],
  ])("as %s leaves the error out of the entry and its message", (_, error) => {
    muteConsole("error");
    const [entry] = throwsLogged({ error }, duplicate);
    expect([entry.level, "error" in entry]).toEqual(["error", false]);
    expect(entry.message).toMatch(/^Service.run threw in [\d.]+ ms$/);
  });

  test("as a function picks what to log, which is redacted", () => {
    const [entry] = throwsLogged({ error: (error) => ({ ...error }) }, duplicate);
    expect(entry.error).toEqual({ constraint: "email", token: "[redacted]" });
    expect(entry.message).toContain('threw {"constraint":"email","token":"[redacted]"} in');
  });

  test("reaches pino under err", () => {
    const { stream, lines } = lineStream();
    const error = ({ name, message, constraint }) => ({ name, message, constraint });
    throwsLogged({ sink: pinoSink(pino(stream)), error }, duplicate);
    expect(JSON.parse(lines()[1]).err).toMatchObject({ type: "Error", constraint: "email" });
  });
});

describe("a logged stack", () => {
  const frames = (count) =>
    `\n    at ${"wrapper".repeat(15)} (file:///app/index.js:1:1)`.repeat(count) + "\n    at caller";
  const errorWith = (message, count, cause) =>
    Object.assign(new Error(message, { cause }), {
      stack: `Error: ${message}${frames(count)}`,
      code: "E",
    });

  test("is whole, also in a cause and in what a picker gives", () => {
    const error = errorWith("outer", 30, errorWith("inner", 10));
    const pick = ({ message, stack, cause }) => ({ message, stack, cause });
    for (const [{ error: shown }] of [
      throwsLogged({}, error),
      throwsLogged({ error: pick }, error),
    ]) {
      expect([shown.stack, shown.cause.stack]).toEqual([error.stack, error.cause.stack]);
    }
  });

  test("keeps its frames after a message that is cut", () => {
    const [{ error }] = throwsLogged({}, errorWith("long ".repeat(5000), 10));
    expect(error.stack).toMatch(
      /^Error: (long ){190,199}\w*… \(25007 characters\)\n {4}at [^]* at caller$/,
    );
  });

  test("stays within the size of an entry, and leaves room for the code", () => {
    const [{ error }] = throwsLogged(
      {},
      errorWith("x".repeat(5000), 1000, errorWith("inner", 1000)),
    );
    expect(JSON.stringify(error).length).toBeLessThan(8500);
    expect(error.code).toBe("E");
  });

  test("can be redacted by its key", () => {
    expect(throwsLogged({ redact: ["stack"] }, errorWith("a", 1))[0].error.stack).toBe(
      "[redacted]",
    );
  });
});

test('a span takes the type of an error that is named "error" from its class', () => {
  class DatabaseError extends Error {
    name = "error";
  }
  const span = { end() {}, setStatus() {}, setAttributes: vi.fn() };
  const tracer = { startActiveSpan: (_name, _options, run) => run(span) };
  thrownBy(() => serviceWith(traced({ tracer }), fail).run(new DatabaseError()));
  expect(span.setAttributes).toHaveBeenCalledWith({ "error.type": "DatabaseError" });
});
