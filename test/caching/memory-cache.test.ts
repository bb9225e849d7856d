import { expect, test, vi } from "vitest";
import { MemoryCache } from "../../src/caching/memory/memory-cache.js";

test.each([0, 1, 50])(
  "with a lifetime of %i, sweeps visit a few entries for each call",
  (lifetime) => {
    vi.useFakeTimers();
    const memory = new MemoryCache(lifetime, Infinity);
    const leaves = vi.spyOn(memory.index, "leaves");
    const calls = 1000;
    for (let call = 0; call < calls; call++) {
      const entry = memory.obtain([call]);
      // Every tenth load never ends.
      if (call % 10 === 0) entry.load = {};
      else memory.fill(entry, call);
      vi.advanceTimersByTime(1);
    }
    const visits = leaves.mock.results.reduce((sum, { value }) => sum + value.length, 0);
    expect(visits).toBeLessThan(4 * calls);
    expect(memory.index.size).toBeLessThan(calls / 4);
  },
);
