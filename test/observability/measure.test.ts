import { measure } from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  muteConsole,
  serviceWith,
  thrownBy,
  track,
} from "../support/helpers.js";

beforeEach(() => {
  vi.useFakeTimers();
  vi.advanceTimersByTime(1000);
});

test("reports the calls that took at least the threshold", async () => {
  const report = vi.fn();
  const service = asyncServiceWith(
    measure({ threshold: 10, report }),
    (ms) => new Promise((resolve, reject) => setTimeout(ms > 10 ? reject : resolve, ms)),
  );
  for (const ms of [9, 10, 11]) track(service.run(ms));
  await advance(11);
  expect(report.mock.calls.flat()).toEqual([
    { member: "Service.run", duration: 10, failed: false },
    { member: "Service.run", duration: 11, failed: true },
  ]);
  expect(report.mock.contexts[0]).toBe(service);
});

test("times a generator from the call to its end", () => {
  const report = vi.fn();
  const rows = serviceWith(measure({ report }), function* () {
    yield* [1, 2];
  }).run();
  for (const ms of rows) vi.advanceTimersByTime(ms);
  expect(report.mock.calls).toEqual([[{ member: "Service.run", duration: 3, failed: false }]]);
});

test("reports to the console by default", () => {
  const info = muteConsole("info");
  serviceWith(measure, () => vi.advanceTimersByTime(2)).run();
  thrownBy(() => serviceWith(measure, () => fail()).run());
  expect(info.mock.calls).toEqual([
    ["%s", "Service.run took 2.0 ms"],
    ["%s", "Service.run failed after 0.0 ms"],
  ]);
});

test("a report that fails changes nothing", () => {
  const reported = muteConsole("error");
  expect(serviceWith(measure({ report: () => fail() }), () => 1).run()).toBe(1);
  expect(reported).toHaveBeenCalledExactlyOnceWith(
    expect.stringContaining("an observer failed"),
    new Error("failed"),
  );
});

test("waits for the runtime's own promise where it has no tag, as in React Native", async () => {
  const tag = Object.getOwnPropertyDescriptor(Promise.prototype, Symbol.toStringTag);
  const report = vi.fn();
  const service = serviceWith(measure({ report }), async () => fail());
  delete Promise.prototype[Symbol.toStringTag];
  const call = service.run();
  Object.defineProperty(Promise.prototype, Symbol.toStringTag, tag);
  await expect(call).rejects.toThrow();
  expect(report.mock.calls).toMatchObject([[{ failed: true }]]);
});
