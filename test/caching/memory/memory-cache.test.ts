import { expect, test, vi } from "vitest";
import { leavesOf } from "../../../src/caching/memory/key-trie.js";
import { MemoryCache } from "../../../src/caching/memory/memory-cache.js";

test.each([
  ["1", () => 1, Infinity],
  ["50", () => 50, Infinity],
  ["50, under a maxSize that is never reached", () => 50, 1e6],
  ["1, but a few that are long", (call) => (call % 100 === 1 ? 1e9 : 1), Infinity],
  ["1, but a few that are long, under a maxSize", (call) => (call % 100 === 1 ? 1e9 : 1), 1e6],
])("with a ttl of %s, new results make the expired ones go", (_, ttl, maxSize) => {
  vi.useFakeTimers();
  const cache = new MemoryCache({ ttl, grace: 0 }, maxSize);
  for (let call = 0; call < 1000; call++) {
    cache.open(call).keep({ value: call, at: Date.now(), ttl: ttl(call) });
    vi.advanceTimersByTime(1);
  }
  expect(cache.size).toBeLessThanOrEqual(100);
  expect(leavesOf(cache)).toHaveLength(cache.size);
});
