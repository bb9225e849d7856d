import { once } from "bedeck";
import { expect, test, vi } from "vitest";
import { fail, serviceWith, sibling } from "../support/helpers.js";
import { manualService } from "./both-caches.js";

test("keeps the first result for each instance, whatever the arguments", () => {
  const service = serviceWith(once, (value) => value);
  expect([service.run(undefined), service.run(2), sibling(service).run(3)]).toEqual([
    undefined,
    undefined,
    3,
  ]);
});

test("works on a getter, and keeps no throw", () => {
  const compute = vi.fn(() => ({})).mockImplementationOnce(fail);
  class Report {
    @once get total() {
      return compute();
    }
  }
  const report = new Report();
  expect(() => report.total).toThrow("failed");
  expect(report.total).toBe(report.total);
});

test("concurrent calls share a load, and a rejection is not kept", async () => {
  const { call, finish, fill, loads } = manualService(once);
  const outcomes = [await call(1), await call(2)];
  await finish("reject", "down");
  await fill("up");
  expect([...outcomes.map(({ error }) => error), (await call(3)).value, loads.length]).toEqual([
    "down",
    "down",
    "up",
    2,
  ]);
});

test("refuses a generator", () => {
  expect(
    () =>
      class {
        @once *items() {}
      },
  ).toThrow("cannot decorate a generator");
});
