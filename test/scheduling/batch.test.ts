import { batch } from "bedeck";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { advance, asyncServiceWith, fail, flush, track } from "../support/helpers.js";

const doubled = (keys) => keys.map((key) => [key, key]);

test("each caller gets its own slice, from as few runs as maxSize allows", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(fc.nat(5))),
      fc.constantFrom(1, 2, 7, Infinity),
      async (calls, maxSize) => {
        const body = vi.fn(doubled);
        const service = asyncServiceWith(batch({ maxSize }), body);
        expect(await Promise.all(calls.map((keys) => service.run(keys)))).toEqual(
          calls.map(doubled),
        );
        const runs = body.mock.calls.map(([keys]) => keys);
        expect(runs.flat()).toEqual(calls.flat());
        expect(
          runs.every(
            ({ length }, index) =>
              length === maxSize || (index === runs.length - 1 && length > 0 && length < maxSize),
          ),
        ).toBe(true);
      },
    ),
  );
});

test("calls of a later tick are a new batch, unless `wait` collects them", async () => {
  vi.useFakeTimers();
  for (const [wait, expected] of [
    [undefined, [[1], [2], [3]]],
    [10, [[1, 2], [3]]],
  ]) {
    const body = vi.fn(doubled);
    const service = asyncServiceWith(batch({ wait }), body);
    for (const key of [1, 2, 3]) {
      track(service.run([key]));
      await advance(5);
    }
    await advance(5);
    expect(body.mock.calls.flat()).toEqual(expected);
  }
});

test("a run that fails fails only the callers with a key in it", async () => {
  const service = asyncServiceWith(batch({ maxSize: 2 }), (keys) =>
    keys.includes(3) ? fail() : keys,
  );
  const outcomes = [[1], [2, 3], [4], [5]].map((keys) => track(service.run(keys)));
  await flush();
  expect(outcomes.map(({ state }) => state)).toEqual([
    "resolved",
    "rejected",
    "rejected",
    "resolved",
  ]);
});

test.each([
  [[1], "1"],
  [[1, 2, 3], "3"],
  ["ab", '"ab"'],
])("the result %j rejects all callers", async (result, words) => {
  const service = asyncServiceWith(batch, () => result);
  const outcomes = [[1], [2]].map((keys) => track(service.run(keys)));
  await flush();
  const error = new TypeError(
    `@batch on Service.run: it must give one result for each of its 2 keys, got ${words}.`,
  );
  expect(outcomes.map((outcome) => outcome.error)).toEqual([error, error]);
});

test("neither holes nor changed arrays shift a result to another caller", async () => {
  const service = asyncServiceWith(batch({ maxSize: 2 }), (keys) =>
    Object.assign([], { 1: keys.splice(0)[1] }),
  );
  const keys = [1, 2, 3];
  const calls = [service.run(keys), service.run([4])];
  keys.pop();
  expect(await Promise.all(calls)).toStrictEqual([[undefined, 2, undefined], [4]]);
});

test("a caller who aborts takes its keys along", async () => {
  vi.useFakeTimers();
  const body = vi.fn(doubled);
  const service = asyncServiceWith(batch({ wait: 10 }), body);
  const [alone, among] = [new AbortController(), new AbortController()];
  const outcomes = [track(service.run([0], alone.signal))];
  alone.abort("stop");
  expect(vi.getTimerCount()).toBe(0);
  outcomes.push(
    track(service.run([1], { signal: among.signal })),
    track(service.run([2], undefined)),
  );
  among.abort("stop");
  await advance(10);
  expect([outcomes.map(({ value, error }) => value ?? error), body.mock.calls]).toEqual([
    ["stop", "stop", [[2, 2]]],
    [[[2]]],
  ]);
});

test.each([[1], [[1], "tenant"], [[1], { signal: undefined, tenant: "a" }]])(
  "refuses the arguments %j, %j",
  async (...args) => {
    await expect(asyncServiceWith(batch, doubled).run(...args)).rejects.toThrow(
      "it takes an array of keys, and nothing else but a signal.",
    );
  },
);

test("one caller's abort does not send the others off early", async () => {
  vi.useFakeTimers();
  const body = vi.fn(doubled);
  const service = asyncServiceWith(batch({ wait: 10 }), body);
  const controller = new AbortController();
  track(service.run([1], controller.signal));
  track(service.run([2]));
  controller.abort();
  track(service.run([3]));
  expect(vi.getTimerCount()).toBe(1);
  await advance(10);
  expect(body.mock.calls).toEqual([[[2, 3]]]);
});
