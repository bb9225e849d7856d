import { expect, test, vi } from "vitest";
import { Memo } from "../../src/caching/memory/memory-cache.js";

test.each([0, 1, 50])(
  "with a lifetime of %i, sweeps visit a few entries for each call",
  (lifetime) => {
    vi.useFakeTimers();
    const memo = new Memo(lifetime, Infinity);
    const leaves = vi.spyOn(memo.index, "leaves");
    const calls = 1000;
    for (let call = 0; call < calls; call++) {
      const entry = memo.obtain([call]);
      // Every tenth load never ends.
      if (call % 10 === 0) entry.load = {};
      else memo.fill(entry, call);
      vi.advanceTimersByTime(1);
    }
    const visits = leaves.mock.results.reduce((sum, { value }) => sum + value.length, 0);
    expect(visits).toBeLessThan(4 * calls);
    expect(memo.index.size).toBeLessThan(calls / 4);
  },
);
