import { concurrency, QueueFullError, rateLimit, RateLimitError } from "bedeck";
import fc from "fast-check";
import { AsyncLocalStorage } from "node:async_hooks";
import { beforeEach, expect, test, vi } from "vitest";
import { RateQueue } from "../../src/scheduling/rate-queue.js";
import { SlidingWindow } from "../../src/scheduling/sliding-window.js";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  heavyTest,
  listenersOn,
  runs,
  serviceWith,
  track,
} from "../support/helpers.js";
import { mostInAnyWindow, stallableClock } from "./clock.js";

const WINDOW = 10;
let clock;

beforeEach(() => {
  clock = stallableClock();
});

const settings = fc.record({
  max: fc.integer({ min: 1, max: 4 }),
  maxWait: fc.constantFrom(0, 4, WINDOW, 25, Infinity),
  partition: fc.constantFrom(undefined, (id) => id % 2),
});
const scriptOf = (...actions) =>
  fc.array(fc.tuple(fc.constantFrom(...actions), fc.nat(25)), { maxLength: 60, size: "max" });

test("starts and refuses each call just when a simple model does", async () => {
  await fc.assert(
    fc.asyncProperty(
      settings,
      scriptOf("call", "call", "call", "wait", "abort"),
      async (options, script) => {
        const { max, maxWait, partition = () => 0 } = options;
        const service = asyncServiceWith(rateLimit({ window: WINDOW, ...options }), clock.now);
        const calls = [];
        /** Gives every call that is still in line the earliest start that the limit allows. */
        function plan() {
          const starts = [[], []];
          for (const call of calls.filter(({ ended }) => !ended)) {
            const earlier = starts[partition(call.id)];
            call.start = Math.max(call.at, (earlier.at(-max) ?? -Infinity) + WINDOW);
            earlier.push(call.start);
          }
        }

        for (const [action, n] of script) {
          if (action === "call") {
            const call = { id: calls.length, at: clock.now(), controller: new AbortController() };
            call.real = track(service.run(call.id, call.controller.signal));
            calls.push(call);
            plan();
            if (call.start - call.at > maxWait) call.ended = `retry after ${call.start - call.at}`;
          } else if (action === "abort") {
            const waiting = calls.filter(({ ended, start }) => !ended && start > clock.now());
            const call = waiting[n % waiting.length];
            if (call) call.controller.abort((call.ended = "aborted"));
            plan();
          } else {
            await advance(n);
          }
        }
        await vi.runAllTimersAsync();

        const outcomeOf = ({ value, error }) =>
          value ?? (error instanceof RateLimitError ? `retry after ${error.retryAfter}` : error);
        expect(calls.map(({ real }) => outcomeOf(real))).toEqual(
          calls.map(({ ended, start }) => ended ?? start),
        );
      },
    ),
    runs(150),
  );
});

test("keeps the rate and the order, and leaves nothing behind, however the event loop stalls", async () => {
  const script = scriptOf("call", "call", "block", "throw", "wait", "stall", "abort");
  await fc.assert(
    fc.asyncProperty(settings, script, async (options, script) => {
      const { max, partition = () => 0 } = options;
      const starts = [];
      const service = asyncServiceWith(rateLimit({ window: WINDOW, ...options }), (id) => {
        const call = calls[id];
        starts.push({ id, at: clock.now(), wasAborted: call.controller.signal.aborted });
        if (call.action === "block") clock.stall(call.n);
        return call.action === "throw" ? fail("thrown") : "done";
      });
      const calls = [];

      for (const [action, n] of script) {
        if (action === "wait") await advance(n);
        else if (action === "stall") clock.stall(n);
        else if (action === "abort") calls[n % calls.length]?.controller.abort("aborted");
        else {
          const call = { action, n, controller: new AbortController() };
          call.real = track(service.run(calls.push(call) - 1, call.controller.signal));
        }
        expect(vi.getTimerCount()).toBeLessThanOrEqual(options.partition ? 2 : 1);
      }
      while (calls.some(({ real }) => real.state === "pending")) {
        await advance(0);
        if (vi.getTimerCount() === 0) break;
        await vi.advanceTimersToNextTimerAsync();
      }

      expect(vi.getTimerCount()).toBe(0);
      for (const side of [0, 1]) {
        const own = starts.filter(({ id }) => partition(id) === side);
        expect(
          mostInAnyWindow(
            own.map(({ at }) => at),
            WINDOW,
          ),
        ).toBeLessThanOrEqual(max);
        expect(own.every(({ id }, index) => index === 0 || id > own[index - 1].id)).toBe(true);
      }
      expect(starts.filter(({ wasAborted }) => wasAborted)).toEqual([]);
      calls.forEach(({ real, controller }, id) => {
        const didStart = starts.some((start) => start.id === id);
        expect(didStart ? ["done", "thrown"] : ["aborted", "RATE_LIMIT"]).toContain(
          real.value ?? real.error?.code ?? real.error,
        );
        expect(listenersOn(controller.signal)).toBe(0);
      });
    }),
    runs(150),
  );
});

test("the last waiter to abort takes the timer along, and its turn is free at once", async () => {
  const service = asyncServiceWith(rateLimit({ max: 1, window: 100, maxWait: 100 }), clock.now);
  const controller = new AbortController();
  const outcomes = [track(service.run()), track(service.run(controller.signal))];
  controller.abort("stop");
  expect(vi.getTimerCount()).toBe(0);
  outcomes.push(track(service.run()));
  await advance(100);
  expect(outcomes.map(({ value, error }) => value ?? error)).toEqual([0, "stop", 100]);
});

test("a call that has been aborted takes no turn", async () => {
  const service = asyncServiceWith(rateLimit({ max: 1, window: 100, maxWait: 0 }), () => "ran");
  await expect(service.run(AbortSignal.abort("stop"))).rejects.toBe("stop");
  expect(await service.run()).toBe("ran");
});

test("waits out a window that is longer than a timer can be", async () => {
  const window = 2 ** 32;
  const service = asyncServiceWith(rateLimit({ max: 1, window, maxWait: Infinity }), clock.now);
  const outcomes = [track(service.run()), track(service.run())];
  await vi.runAllTimersAsync();
  expect(outcomes.map(({ value }) => value)).toEqual([0, window]);
});

test("a group waits in one line", async () => {
  const paced = rateLimit({ max: 1, window: 10, maxWait: Infinity, group: true });
  const [one, two] = [1, 2].map(() => asyncServiceWith(paced, clock.now));
  const outcomes = [one, two, one].map((service) => track(service.run()));
  await advance(20);
  expect(outcomes.map(({ value }) => value)).toEqual([0, 10, 20]);
});

test("a method that only returns a promise is refused by a rejection too", async () => {
  const service = serviceWith(rateLimit({ max: 1, window: 10, maxWait: 0 }), async () => {});
  await service.run();
  await expect(service.run()).rejects.toBeInstanceOf(RateLimitError);
});

test.each([
  [{ max: 1, window: 1, maxWait: -1 }],
  [{ max: 1, window: 1, maxWait: null }],
  [{ limiter: { consume() {} }, maxWait: "5s" }],
])("refuses the options %j", (options) => {
  expect(() => serviceWith(rateLimit(options), fail)).toThrow(
    '@rateLimit on run: "maxWait" must be a number of milliseconds',
  );
});

test("a call that has waited runs in its own caller's async context", async () => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  const context = new AsyncLocalStorage();
  const paced = rateLimit({ max: 2, window: 2, maxWait: Infinity });
  const service = asyncServiceWith(paced, () => context.getStore());
  const users = [..."abcdef"];
  expect(await Promise.all(users.map((user) => context.run(user, () => service.run())))).toEqual(
    users,
  );
  context.disable();
});

test.each([
  ["rateLimit", () => rateLimit({ max: 1, window: 10 }), RateLimitError],
  ["rateLimit with maxWait", () => rateLimit({ max: 1, window: 10, maxWait: 5 }), RateLimitError],
  ["concurrency", () => concurrency(1, { maxQueue: 0 }), QueueFullError],
])("a refusal by %s has the user's call in its stack", async (_, decorator, Refusal) => {
  for (const make of [serviceWith, asyncServiceWith]) {
    const service = make(decorator(), async () => {});
    async function usersOwnCall() {
      return service.run();
    }
    const [, { reason }] = await Promise.allSettled([usersOwnCall(), usersOwnCall()]);
    expect(reason).toBeInstanceOf(Refusal);
    expect(reason.stack).toContain("usersOwnCall");
  }
});

test("a queue with a waiter is not idle, even when its window is", async () => {
  const queue = new RateQueue(new SlidingWindow(1, WINDOW));
  for (let count = 0; count < 2; count++) queue.run(async () => {}, undefined);
  expect(queue.isIdle(5 * WINDOW)).toBe(false);
  await advance(WINDOW);
  expect([queue.isIdle(2 * WINDOW - 1), queue.isIdle(2 * WINDOW)]).toEqual([false, true]);
});

heavyTest(
  "a million waiting calls drain in order, with a constant amount of work for each",
  async () => {
    vi.useRealTimers();
    vi.restoreAllMocks();
    const [count, max] = [1e6, 1000];
    let [now, clockReads, timers, next] = [0, 0, 0, 0];
    // Set by hand, since a spy would remember each of its calls. A timer moves the clock.
    performance.now = () => (clockReads++, now);
    vi.stubGlobal("setTimeout", (callback, ms) => {
      timers++;
      flush().then(() => ((now += ms), callback()));
    });
    try {
      const { signal } = new AbortController();
      const paced = rateLimit({ max, window: WINDOW, maxWait: Infinity });
      const service = asyncServiceWith(paced, (id) => id === next++);
      const inOrder = await Promise.all(
        Array.from({ length: count }, (_, id) => service.run(id, signal)),
      );
      expect([inOrder.every(Boolean), listenersOn(signal)]).toEqual([true, 0]);
      expect([timers, now]).toEqual([count / max - 1, (count / max - 1) * WINDOW]);
      expect(clockReads).toBeLessThan(3 * count);
    } finally {
      delete performance.now;
      vi.unstubAllGlobals();
    }
  },
);

test("a limiter's wait of exactly maxWait is waited for, however old the process is", async () => {
  await advance(5000);
  const consume = vi.fn().mockRejectedValueOnce({ msBeforeNext: 20 });
  const paced = rateLimit({ limiter: { consume }, maxWait: 20 });
  const outcome = track(asyncServiceWith(paced, () => "ran").run());
  await advance(20);
  expect(outcome).toEqual({ state: "resolved", value: "ran" });
});
