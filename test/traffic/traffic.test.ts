import { describe, expect, vi } from "vitest";
import { heavyTest } from "../support/helpers.js";
import { faultsIn, isWithin, scenarios } from "./faults.js";
import { simulate } from "./simulate.js";
import { caches, others } from "./stacks.js";

describe.each(Object.entries(caches))("%s", (_, build) => {
  heavyTest.each(scenarios)("holds under traffic with $title", async (scenario) => {
    const run = await simulate(build, scenario);
    expect([faultsIn(run), vi.getTimerCount()]).toEqual([[], 0]);

    // While a store is down, and until it has been probed, each call may run the method.
    const hasStore = ({ at }) =>
      !run.storeOutages.some(({ from, to }) => isWithin(at, from, to + 1500));
    const loads = run.loads.filter(hasStore);
    expect(Math.max(...loads.map(({ concurrent }) => concurrent))).toBeLessThanOrEqual(16);
    expect(loads.length).toBeLessThan(run.calls.filter(hasStore).length / 2);
  });
});

describe.each(Object.entries(others))("%s", (_, build) => {
  heavyTest.each(scenarios)("holds under traffic with $title", async (scenario) => {
    const run = await simulate(build, scenario);
    expect([faultsIn(run), vi.getTimerCount()]).toEqual([[], 0]);
    const { running = 0, waiting = 0 } = run.service.queue ?? {};
    expect([running, waiting]).toEqual([0, 0]);
  });
});
