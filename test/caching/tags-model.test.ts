import { cached, cacheTag, invalidate, memoize } from "bedeck";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { asyncServiceWith, deferred, flush, track } from "../support/helpers.js";

const bit = fc.nat(1);
const pick = fc.nat(30);
const steps = fc.array(
  fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant("call"), bit, bit) },
    { weight: 2, arbitrary: fc.tuple(fc.constant("invalidate"), bit, fc.nat(2)) },
    { weight: 20, arbitrary: fc.tuple(fc.constant("step"), pick) },
    { weight: 3, arbitrary: fc.tuple(fc.constant("settle")) },
    fc.tuple(fc.constantFrom("fail", "lose", "wait"), pick),
  ),
  { maxLength: 120, size: "max" },
);

/** Two processes on one store. Each operation and each load goes on only when the script says. */
function createWorld(withMemory) {
  const data = new Map();
  const waiting = [];
  const pause = () => waiting[waiting.push(deferred()) - 1].promise;
  // An operation can stall or fail both before it takes effect and after.
  const slow =
    (name) =>
    async (...args) => {
      await pause();
      const answer = data[name](...args);
      await pause();
      return answer;
    };
  const world = { data, waiting, clock: 0 };

  world.processes = [0, 1].map(() => {
    const store = { get: slow("get"), set: slow("set"), delete: slow("delete") };
    const tag = cacheTag("row", { store, onError() {} });
    const tags = (key) => [tag(key), tag(2)];
    const options = {
      store,
      namespace: "rows",
      ttl: 2000,
      staleWhileRevalidate: 1000,
      staleIfError: 2000,
      tags,
      onError() {},
    };
    // A result is the time at which its load began.
    const stored = asyncServiceWith(cached(options), async () => {
      const began = ++world.clock;
      await pause();
      return began;
    });
    // Both processes hear each other's invalidations in memory here, as one process would.
    const memory = asyncServiceWith(memoize({ tags }), (key) => stored.run(key));
    return { tag, service: withMemory ? memory : stored };
  });
  return world;
}

test.each([
  ["@cached", false],
  ["@memoize above @cached", true],
])(
  "under %s, no call gets a result from before an invalidation that had resolved",
  async (_, withMemory) => {
    vi.useFakeTimers();
    const seen = { hits: 0, afterInvalidation: 0 };
    await fc.assert(
      fc.asyncProperty(steps, async (script) => {
        const world = createWorld(withMemory);
        const { data, waiting, processes } = world;
        const invalidatedAt = [0, 0, 0];
        const calls = [];
        const settle = async () => {
          while (waiting.length > 0) {
            waiting.shift().resolve();
            await flush();
          }
        };

        for (const [action, first, second] of script) {
          if (action === "call") {
            const oldest = Math.max(invalidatedAt[second], invalidatedAt[2]);
            calls.push({
              oldest,
              at: ++world.clock,
              outcome: track(processes[first].service.run(second)),
            });
          } else if (action === "invalidate") {
            const at = ++world.clock;
            invalidate(processes[first].tag(second)).then(
              () => (invalidatedAt[second] = Math.max(invalidatedAt[second], at)),
              () => {},
            );
          } else if (action === "lose") data.delete([...data.keys()][first % data.size]);
          else if (action === "wait") vi.advanceTimersByTime(first * 100);
          else if (action === "settle") await settle();
          else
            waiting
              .splice(first % waiting.length, 1)[0]
              ?.[action === "fail" ? "reject" : "resolve"]();
          await flush();
        }
        await settle();

        for (const { oldest, at, outcome } of calls) {
          expect(outcome.state).not.toBe("pending");
          if (outcome.state === "rejected") continue;
          expect(outcome.value).toBeGreaterThan(oldest);
          seen.hits += outcome.value < at;
          seen.afterInvalidation += oldest > 0;
        }
        expect(vi.getTimerCount()).toBe(0);
      }),
    );
    // A cache that always missed would pass too.
    expect(Math.min(seen.hits, seen.afterInvalidation)).toBeGreaterThan(20);
  },
);
