import { vi } from "vitest";

/** Fakes time from 0. `stall` moves the clock while no timer can fire, as a blocked event loop does. */
export function stallableClock() {
  vi.useFakeTimers({ now: 0, toFake: ["setTimeout", "clearTimeout", "Date"] });
  let stalled = 0;
  const now = () => Date.now() + stalled;
  vi.spyOn(performance, "now").mockImplementation(now);
  return { now, stall: (ms) => void (stalled += ms) };
}

/** The most of these ascending times that lie within one span of `window`. */
export const mostInAnyWindow = (times, window) =>
  Math.max(
    0,
    ...times.map((from, index) => times.slice(index).filter((time) => time - from < window).length),
  );
