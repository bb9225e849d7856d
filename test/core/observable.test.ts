// Which results count as Observables. test/clients has the decorators' warnings, with RxJS itself.
import { expect, test, vi } from "vitest";
import { observableWarning } from "../../src/core/async/observable.js";
import { muteConsole, revokedProxy } from "../support/helpers.js";

const member = { misuse: (problem) => problem };
const subscribe = () => {};

function warningsFor(...results) {
  const [warn, check] = [muteConsole("warn"), observableWarning(member)];
  for (const result of results) check(result, {});
  return warn.mock.calls;
}

test("only the first Observable is warned of", () => {
  const observable = { "@@observable": subscribe, subscribe };
  expect(warningsFor(1, observable, observable)).toEqual([
    [expect.stringContaining("it returned an Observable")],
  ]);
});

test("where Symbol.observable exists, it marks one too", () => {
  const observable = Symbol("observable");
  vi.stubGlobal("Symbol", Object.create(Symbol, { observable: { value: observable } }));
  expect(warningsFor({ [observable]: subscribe, subscribe })).toHaveLength(1);
});

test.each([
  ["null", null],
  ["a store that only has subscribe", { subscribe }],
  ["an object that only has the mark", { "@@observable": subscribe }],
  ["one whose subscribe is no function", { "@@observable": subscribe, subscribe: true }],
  ["a function", Object.assign(() => {}, { "@@observable": subscribe, subscribe })],
])("%s is no Observable", (_, result) => {
  expect(warningsFor(result)).toEqual([]);
});

test("a revoked proxy passes in silence", () => {
  expect(warningsFor(revokedProxy())).toEqual([]);
});
