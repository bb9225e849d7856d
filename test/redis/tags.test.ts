import { expect, onTestFinished, test, vi } from "vitest";
import { startProgram } from "./program.js";
import { patience, startRedis } from "./server.js";

/** Gives a function that sets three processes to work at once, and adds up their counts so far. */
async function startThree() {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const processes = await Promise.all([1, 2, 3].map(() => startProgram("tags.ts", redis)));
  return async (kind, steps) => {
    const counts = await Promise.all(processes.map((send) => send("work", kind, steps)));
    const total = (name) => counts.reduce((sum, each) => sum + each[name], 0);
    return Object.fromEntries(Object.keys(counts[0]).map((name) => [name, total(name)]));
  };
}

test("in three processes, no call begun after an invalidation sees an older result", async () => {
  const work = await startThree();
  const { calls, writes, loads, stale, errors } = await work("tags", 5000);
  expect({ stale, errors }).toEqual({ stale: 0, errors: 0 });
  expect(calls).toBeGreaterThanOrEqual(10_000);
  expect(writes).toBeGreaterThanOrEqual(200);
  // A cache that always missed would never be stale either.
  expect(loads).toBeLessThan(calls / 2);
});

test("the same check finds older results when keys are deleted instead", async () => {
  const work = await startThree();
  await vi.waitUntil(async () => (await work("deletes", 1000)).stale > 0, patience);
  expect((await work("deletes", 0)).errors).toBe(0);
});

test("tags that are declared before the connection reach another process's memory", async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const [writer, reader] = await Promise.all(
    [1, 2].map(() => startProgram("late-store.ts", redis)),
  );
  await expect(writer("write", "a", "early")).rejects.toThrow(
    'cacheTag("row"): "store" must return',
  );
  await Promise.all([writer("start"), reader("start")]);

  await writer("write", "a", "old");
  await writer("read", "a");
  expect([await reader("read", "a"), await reader("loads")]).toEqual(["old", 0]);
  for (const value of ["new", "newer"]) {
    await writer("write", "a", value);
    await vi.waitFor(async () => expect(await reader("read", "a")).toBe(value), patience);
  }
});
