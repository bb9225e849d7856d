import fc from "fast-check";
import { afterEach, vi } from "vitest";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261221), numRuns: 200 });

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});
