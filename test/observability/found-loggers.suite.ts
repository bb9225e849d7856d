import { logged, pinoSink, winstonSink } from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";
import { pino } from "pino";
import { describe, expect, test, vi } from "vitest";
import * as winston from "winston";
import { fail, flush, muteConsole, serviceWith } from "../support/helpers.js";
import { lineStream } from "./recorders.js";

describe.each([
  ["pinoSink", pinoSink, (stream) => pino(stream)],
  [
    "winstonSink",
    winstonSink,
    (stream) => winston.createLogger({ transports: new winston.transports.Stream({ stream }) }),
  ],
])("%s with a function", (name, sinkOf, createLogger) => {
  function setUp() {
    const { stream, lines } = lineStream();
    const written = async () => {
      await flush();
      const entries = lines()
        .filter(Boolean)
        .map((line) => JSON.parse(line));
      return entries.map(({ owner, event }) => `${owner} ${event}`);
    };
    return { root: createLogger(stream), written };
  }
  const injected = () =>
    sinkOf(function () {
      return this.log;
    });

  test("writes to each instance's logger", async () => {
    const { root, written } = setUp();
    class Service {
      constructor(private log) {}
      @logged({ sink: injected() }) run() {}
    }
    for (const owner of ["a", "b"]) new Service(root.child({ owner })).run();
    expect(await written()).toEqual(["a call", "a return", "b call", "b return"]);
  });

  test("writes to each request's logger, also from a sink that wraps it", async () => {
    const { root, written } = setUp();
    const request = new AsyncLocalStorage();
    const sink = sinkOf(() => request.getStore());
    const wrapper = Object.assign((entry) => sink(entry), { isEnabled: sink.isEnabled });
    const calls = Object.entries({ a: sink, b: wrapper }).map(([owner, sink]) =>
      request.run(root.child({ owner }), () => serviceWith(logged({ sink }), flush).run()),
    );
    await Promise.all(calls);
    expect(await written()).toEqual(["a call", "b call", "a return", "b return"]);
  });

  test("copies nothing at a level that the instance's logger has off", async () => {
    const { root, written } = setUp();
    const toJSON = vi.fn();
    const service = serviceWith(logged({ sink: injected(), level: "debug" }), (value) => value);
    service.log = root;
    service.run({ toJSON });
    expect([toJSON.mock.calls, await written()]).toEqual([[], []]);
  });

  test("reports once that there is no logger, and the calls go on", () => {
    const reported = muteConsole("error");
    const service = serviceWith(logged({ sink: injected() }), () => 1);
    expect([service.run(), service.run()]).toEqual([1, 1]);
    expect(reported.mock.calls.map(String)).toEqual([
      `TypeError: ${name}: its function must return a logger, got undefined.`,
    ]);
  });

  test("reports a function that throws, and the call goes on", () => {
    const reported = muteConsole("error");
    expect(serviceWith(logged({ sink: sinkOf(() => fail()) }), () => 1).run()).toBe(1);
    expect(reported).toHaveBeenCalledOnce();
  });
});
