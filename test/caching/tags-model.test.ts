import { buildSync } from "esbuild";
import fc from "fast-check";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { asyncServiceWith, deferred, flush, track } from "../support/helpers.js";
import { root } from "../support/processes.js";

const { outputFiles } = buildSync({
  entryPoints: [join(root, "src/index.ts")],
  bundle: true,
  globalName: "bedeck",
  write: false,
});
const run = new Function("globalThis", `${outputFiles[0].text}; return bedeck;`);
/** A copy of the library with a global object of its own, as another process would have. */
const loadCopy = () => run({});

const bit = fc.nat(1);
const pick = fc.nat(30);
const steps = fc.array(
  fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constant("call"), bit, bit) },
    { weight: 2, arbitrary: fc.tuple(fc.constant("invalidate"), bit, fc.nat(2), fc.nat(3)) },
    { weight: 20, arbitrary: fc.tuple(fc.constant("step"), pick) },
    { weight: 3, arbitrary: fc.tuple(fc.constant("settle")) },
    fc.tuple(fc.constantFrom("fail", "lose", "wait"), pick),
  ),
  { maxLength: 120, size: "max" },
);

/** Two processes that share only a store. Each operation and each load goes on only when the script says. */
function createWorld(withMemory) {
  const data = new Map();
  const waiting = [];
  const pause = () => waiting[waiting.push(deferred()) - 1].promise;
  // An operation can stall or fail both before it takes effect and after.
  const slow =
    (name) =>
    async (...args) => {
      world.deletes += name === "delete";
      await pause();
      const answer = data[name](...args);
      await pause();
      return answer;
    };
  const world = { data, waiting, clock: 0, deletes: 0 };

  world.processes = [0, 1].map(() => {
    const { cached, cacheTag, invalidate, memoize } = loadCopy();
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
    const memory = asyncServiceWith(memoize({ tags }), (key) => stored.run(key));
    return { drop: (key) => invalidate(tag(key)), service: withMemory ? memory : stored };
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
        // For each process and tag. Without `followTags`, memory hears only its own process.
        const invalidatedAt = [0, 1].map(() => [0, 0, 0]);
        let bursts = 0;
        const calls = [];
        const settle = async () => {
          while (waiting.length > 0) {
            waiting.shift().resolve();
            await flush();
          }
        };

        for (const [action, first, second, repeats] of script) {
          if (action === "call") {
            const oldest = Math.max(invalidatedAt[first][second], invalidatedAt[first][2]);
            calls.push({
              oldest,
              at: ++world.clock,
              outcome: track(processes[first].service.run(second)),
            });
          } else if (action === "invalidate") {
            const at = ++world.clock;
            const note = () => {
              for (const times of withMemory ? [invalidatedAt[first]] : invalidatedAt) {
                times[second] = Math.max(times[second], at);
              }
            };
            bursts++;
            for (let count = 0; count <= repeats; count++)
              processes[first].drop(second).then(note, () => {});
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
        // Invalidations that come together cost two deletes at most. A write that times out may add its own.
        const hasWaited = script.some(([action]) => action === "wait");
        if (!hasWaited) expect(world.deletes).toBeLessThanOrEqual(2 * bursts);
      }),
    );
    // A cache that always missed would pass too.
    expect(Math.min(seen.hits, seen.afterInvalidation)).toBeGreaterThan(20);
  },
);
