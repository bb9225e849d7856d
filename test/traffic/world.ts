// What a service under test is surrounded by: an upstream and a store that go wrong in turn.
import { AsyncLocalStorage } from "node:async_hooks";
import { httpError } from "../support/helpers.js";

export const HEALTHY_LATENCY = 100;
const SLOW_LATENCY = 400;
/** Many times as long as the shortest deadlines. */
export const CRAWLING_LATENCY = 1200;

export const currentTenant = new AsyncLocalStorage();

/** Signals that are sure to abort. A hung request that has one is never answered. */
export const deadlineSignals = new WeakSet();

/**
 * Rows with a version, behind a service that is `healthy`, `slow`, `crawling`, `hung`, `dead` or
 * `failing`. A hung request fails when the mode changes, and a dead one never settles.
 */
export function createUpstream({ obeysSignals }) {
  const versions = new Map();
  const hung = new Set();
  const running = new Map();

  const upstream = {
    mode: "healthy",
    /** One record for each request, with how many were under way for its row when it began. */
    loads: [],
    write: (row) => versions.set(row, (versions.get(row) ?? 0) + 1).get(row),
    setMode(mode) {
      upstream.mode = mode;
      for (const reset of hung) reset();
    },
    load(key, given) {
      const signal = obeysSignals ? given : undefined;
      const tenant = currentTenant.getStore();
      const row = `${tenant} ${key}`;
      const result = { tenant, key, version: versions.get(row) ?? 0 };
      running.set(row, (running.get(row) ?? 0) + 1);
      upstream.loads.push({ row, at: Date.now(), concurrent: running.get(row) });

      return new Promise((resolve, reject) => {
        let timer;
        const end = (settle, outcome) => {
          clearTimeout(timer);
          hung.delete(fail);
          signal?.removeEventListener("abort", abort);
          running.set(row, running.get(row) - 1);
          settle(outcome);
        };
        const succeed = () => end(resolve, result);
        const fail = () => end(reject, httpError(503));
        const abort = () => end(reject, signal.reason);
        if (signal?.aborted) return abort();
        signal?.addEventListener("abort", abort);

        if (upstream.mode === "healthy") timer = setTimeout(succeed, HEALTHY_LATENCY);
        else if (upstream.mode === "slow") timer = setTimeout(succeed, SLOW_LATENCY);
        else if (upstream.mode === "crawling") timer = setTimeout(succeed, CRAWLING_LATENCY);
        else if (upstream.mode === "failing") timer = setTimeout(fail, 10);
        else if (upstream.mode === "hung" && !deadlineSignals.has(signal)) hung.add(fail);
      });
    },
  };
  return upstream;
}

/** A store that is `up`, `failing` or `silent`. Its commands take effect in order, halfway through a round trip. */
export function createStore(roundTrip = 10) {
  const data = new Map();
  const store = { mode: "up" };
  for (const command of ["get", "set", "delete"]) {
    store[command] = (...args) =>
      new Promise((resolve, reject) => {
        if (store.mode === "failing") reject(new Error("connection refused"));
        const land = () => {
          const answer = data[command](...args);
          setTimeout(() => resolve(answer), roundTrip / 2);
        };
        if (store.mode === "up") setTimeout(land, roundTrip / 2);
      });
  }
  return store;
}
