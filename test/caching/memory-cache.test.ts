import { expect, test, vi } from "vitest";
import { MemoryCache } from "../../src/caching/memory/memory-cache.js";

test.each([
  ["1", () => 1],
  ["50", () => 50],
  ["1, but a few that are long", (call) => (call % 100 === 1 ? 1e9 : 1)],
])("with a ttl of %s, sweeps visit a few entries for each call", (_, ttlOf) => {
  vi.useFakeTimers();
  const cache = new MemoryCache({ isPermanent: false, grace: 0 }, Infinity);
  const leaves = vi.spyOn(cache, "leaves");
  const calls = 1000;
  for (let call = 0; call < calls; call++) {
    const slot = cache.obtain([call]);
    // Every tenth load never ends.
    if (call % 10 === 0) slot.loads = [{}];
    else cache.keep({ slot }, { value: call, at: Date.now(), ttl: ttlOf(call) });
    vi.advanceTimersByTime(1);
  }
  const visits = leaves.mock.results.reduce((sum, { value }) => sum + value.length, 0);
  expect(visits).toBeLessThan(4 * calls);
  expect(cache.leaves().length).toBeLessThan(calls / 4);
});
