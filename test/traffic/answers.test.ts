// A caller gets only a result that was made for its own key, tenant and class, or else there is a report.
import * as bedeck from "bedeck";
import { describe, expect } from "vitest";
import { fail, heavyTest } from "../support/helpers.js";
import { faultsIn, scenarios } from "./faults.js";
import { simulate } from "./simulate.js";
import { byRow, inStore, partition } from "./stacks.js";

const { cached, circuitBreaker, compose, debounce, invalidates, memoize, throttle } = bedeck;

/** A user's own retry, which knows no rule of ours. */
const twice = bedeck.wrapAsyncMethod(
  "twice",
  (method) =>
    function (...args) {
      return method.apply(this, args).catch(() => method.apply(this, args));
    },
);

/** Each tenant has a class of its own, and both extend the one with the decorators. */
function repositories({ upstream }, stack) {
  let attempts = 0;
  class Repository {
    @compose(...stack) async find(key) {
      return upstream.load(key);
    }

    // The write lands, its answer is lost, and the second attempt meets an open circuit.
    @invalidates("find", (key) => [key])
    @twice
    @circuitBreaker({ failures: 1, resetAfter: 50 })
    async save(_key) {
      attempts++;
      fail();
    }
  }
  class Users extends Repository {}
  class Invoices extends Repository {}
  const byTenant = { acme: new Users(), globex: new Invoices() };
  return {
    call: (key, signal) => byTenant[partition()].find(key, signal),
    invalidate(key) {
      const before = attempts;
      const saving = byTenant[partition()].save(key);
      const hasLanded = attempts > before;
      return saving.catch((error) => hasLanded || fail(error));
    },
  };
}

function byClass() {
  return this.constructor.name;
}

const caches = {
  "@memoize": (options) => memoize({ shared: true, ttl: 300, ...options }),
  "@cached": (options, store) => cached({ ...inStore(store), ttl: 300, ...options }),
};

/** The cache's options, what is below it, and the report if the program is wrong. */
const programs = [
  ["a partition by class", { partition: byClass }, () => [twice]],
  ["no partition", {}, () => [twice], "share this cache"],
  ["a @debounce by row", { partition }, () => [twice, debounce(5, { partition: byRow })]],
  ["a @debounce of all", { partition }, () => [twice, debounce(30, { maxWait: 60 })], "@rateLimit"],
  ["a @throttle by row", { partition }, () => [throttle(50, { partition: byRow }), twice]],
  ["a @throttle of all", { partition }, () => [throttle(50), twice], "@rateLimit"],
];

describe.each(Object.entries(caches))("%s in a base class", (_, makeCache) => {
  heavyTest.each(programs)("with %s", async (_, options, below, report) => {
    const reports = [];
    const onError = (error) => error instanceof TypeError && reports.push(error.message);
    const run = await simulate(
      (world) => repositories(world, [makeCache({ ...options, onError }, world.store), ...below()]),
      {
        ...scenarios[3],
        writeChance: 0.05,
        phases: [
          ["healthy", 2000],
          ["failing", 500],
          ["slow", 1500],
          ["healthy", 1000],
        ],
      },
    );
    const faults = faultsIn(run).map(({ rule }) => rule);
    expect(reports).toEqual(report ? [expect.stringContaining(report)] : []);
    // The wrong programs show that the check can fail.
    if (report) expect(faults).toContain("gotAnotherRow");
    else expect(faults).toEqual([]);
  });
});
