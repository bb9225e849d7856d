// Traffic that is hard on a cache even though its store is healthy.
import { cached, memoize } from "bedeck";
import { describe, expect } from "vitest";
import { heavyTest } from "../support/helpers.js";
import { faultsIn, scenarios } from "./faults.js";
import { simulate } from "./simulate.js";
import { inStore, tagged } from "./stacks.js";
import { CRAWLING_LATENCY } from "./world.js";

const ttl = 60_000;
const inMemory = (shared) => memoize({ ...shared, ttl });
const stored = (shared, store) => cached({ ...inStore(store), ...shared, ttl, storeTimeout: 1000 });
const stacks = [
  ["memoize", (shared) => [inMemory(shared)], false],
  ["cached", (shared, store) => [stored(shared, store)], true],
  ["memory above a store", (shared, store) => [inMemory(shared), stored(shared, store)], true],
];

describe.each(stacks)("%s", (_, stackFor, isStored) => {
  heavyTest(
    "holds while a write in every tick invalidates one tag that all rows have",
    async () => {
      const build = tagged(stackFor, { isStored, tagOf: () => "all" });
      const run = await simulate(build, {
        ...scenarios[2],
        writeChance: 1,
        roundTrip: 20,
        phases: [["healthy", 3000]],
      });
      expect(faultsIn(run)).toEqual([]);
      // A write that outlasts five round trips has failed, and has no end.
      expect(run.writes.filter(({ endedAt }) => endedAt === undefined).length).toBe(0);
      expect(run.writes.length).toBeGreaterThan(250);
    },
  );
});

describe.each(stacks.slice(0, 2))("%s", (_, stackFor, isStored) => {
  heavyTest(
    "caches again after loads that never settle, though each now outlasts many deadlines",
    async () => {
      const [dead, crawling] = [16_000, 4 * CRAWLING_LATENCY];
      const run = await simulate(tagged(stackFor, { isStored }), {
        ...scenarios[3],
        deadlines: [50],
        writeChance: 0,
        phases: [
          ["dead", dead],
          ["crawling", crawling],
        ],
      });
      expect(faultsIn(run)).toEqual([]);
      expect(run.loads.filter(({ at }) => at < dead).length).toBeGreaterThan(4 * 16);
      const lastCalls = run.calls.slice(-100);
      expect(lastCalls.filter(({ value }) => !value).length).toBe(0);
    },
  );
});
