import fc from "fast-check";
import { afterEach, vi } from "vitest";
import { runs } from "./helpers.js";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261221), ...runs(200) });

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});
