import { concurrency, QueueFullError, queueOf, timeout } from "bedeck";
import fc from "fast-check";
import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, test } from "vitest";
import {
  asyncServiceWith,
  fail,
  flush,
  heavyTest,
  listenersOn,
  manualBody,
  runs,
  serviceWith,
  sibling,
  track,
} from "../support/helpers.js";

test("a full queue is a QueueFullError, and a throw frees its slot", async () => {
  const service = serviceWith(concurrency(1, { maxQueue: 1 }), (id) => (id === 1 ? fail() : id));
  const outcomes = [0, 1, 2].map((id) => track(service.run(id)));
  await flush();
  expect(outcomes.map(({ value, error }) => value ?? error)).toEqual([
    0,
    new Error("failed"),
    new QueueFullError("Service.run"),
  ]);
  expect(await service.run(3)).toBe(3);
});

heavyTest("drains a queue of a million calls, in order, under one signal", async () => {
  const { signal } = new AbortController();
  let next = 0;
  const service = asyncServiceWith(concurrency(10), (id) => id === next++);
  const inOrder = await Promise.all(
    Array.from({ length: 1e6 }, (_, id) => service.run(id, signal)),
  );
  expect([inOrder.every(Boolean), listenersOn(signal)]).toEqual([true, 0]);
});

test("a call that aborts just as its turn comes does not run, and passes the turn on", async () => {
  const controller = new AbortController();
  const body = manualBody();
  const service = serviceWith(concurrency(1), body);
  const outcomes = [undefined, controller.signal, undefined].map((signal, id) =>
    track(service.run(id, signal)),
  );
  body.calls[0].promise.then(() => controller.abort("stop"));
  body.calls[0].resolve();
  await flush();
  expect([outcomes[1].error, body.calls.map(({ args }) => args[0])]).toEqual(["stop", [0, 2]]);
});

test("follows a simple model under any interleaving", async () => {
  const step = fc.tuple(fc.constantFrom("call", "call", "resolve", "reject", "abort"), fc.nat(20));
  const settings = fc.record({
    limit: fc.integer({ min: 1, max: 3 }),
    maxQueue: fc.constantFrom(0, 2, Infinity),
    partition: fc.constantFrom(undefined, () => 1),
  });
  await fc.assert(
    fc.asyncProperty(
      settings,
      fc.array(step, { maxLength: 60, size: "max" }),
      async ({ limit, ...options }, script) => {
        const body = manualBody();
        const service = asyncServiceWith(concurrency(limit, options), body);
        const queue = queueOf(service, "run", options.partition?.());
        const calls = [];
        const those = (state) => calls.filter((call) => call.state === state);

        for (const [action, n] of script) {
          const chosen = those(action === "abort" ? "queued" : "running").find(
            (_, index, all) => index === n % all.length,
          );
          if (action === "call") {
            const controller = new AbortController();
            const isFull =
              those("running").length >= limit && those("queued").length >= options.maxQueue;
            calls.push({
              controller,
              state: isFull ? "QUEUE_FULL" : "queued",
              real: track(service.run(calls.length, controller.signal)),
            });
          } else if (chosen) {
            chosen.state = action;
            if (action === "abort") chosen.controller.abort(action);
            else body.calls.find(({ args }) => calls[args[0]] === chosen)[action](action);
          }
          const [next] = those("queued");
          if (next && those("running").length < limit)
            Object.assign(next, { state: "running", started: true });
          await flush();

          expect(body.calls.map(({ args }) => calls[args[0]])).toEqual(
            calls.filter(({ started }) => started),
          );
          expect({ ...queue }).toEqual({
            running: those("running").length,
            waiting: those("queued").length,
          });
          for (const { state, real, controller } of calls) {
            expect(real.value ?? real.error?.code ?? real.error ?? "waiting").toBe(
              state.replace(/queued|running/, "waiting"),
            );
            expect(listenersOn(controller.signal)).toBe(Number(state === "queued"));
          }
        }
      },
    ),
    runs(100),
  );
});

test("a queued call runs in its own caller's async context", async () => {
  const context = new AsyncLocalStorage();
  const service = asyncServiceWith(concurrency(1), () => context.getStore());
  expect(
    await Promise.all(["a", "b", "c"].map((user) => context.run(user, () => service.run()))),
  ).toEqual(["a", "b", "c"]);
  context.disable();
});

describe("queueOf", () => {
  test("counts each partition apart, and each instance if they do not share", () => {
    const decorator = concurrency(1, { shared: false, partition: (id) => id });
    const service = asyncServiceWith(decorator, manualBody());
    for (const id of [0, 0, 0, "b"]) service.run(id);
    const counts = (self, id) => ({ ...queueOf(self, "run", id) });
    expect([counts(service, 0), counts(service, "b"), counts(sibling(service), 0)]).toEqual([
      { running: 1, waiting: 2 },
      { running: 1, waiting: 0 },
      { running: 0, waiting: 0 },
    ]);
  });

  test("counts a whole group, through the decorators above", () => {
    const two = concurrency(2, { group: true });
    class Reports {
      @timeout(1000) @two async render() {}
      @two async print() {}
    }
    const reports = new Reports();
    const calls = [reports.print(), reports.render(), reports.print()];
    expect({ ...queueOf(reports, "render") }).toEqual({ running: 2, waiting: 1 });
    return Promise.all(calls);
  });

  test("refuses a member without a queue, a missing id and a needless one", () => {
    const whole = asyncServiceWith(concurrency(1), fail);
    const split = asyncServiceWith(concurrency(1, { partition: (id) => id }), fail);
    expect(() => queueOf(whole, "toString")).toThrow("has no @concurrency");
    expect(() => queueOf(whole, "run", "a")).toThrow(
      "queueOf: the queue of run has no partitions. Pass no id as the third argument.",
    );
    expect(() => queueOf(split, "run")).toThrow("has partitions. Pass an id");
  });
});
