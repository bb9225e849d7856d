// Every setting changes a few times a second, while traffic and trouble keep coming.
import * as bedeck from "bedeck";
import { describe, expect, vi } from "vitest";
import { asyncServiceWith, heavyTest } from "../support/helpers.js";
import { faultsIn, scenarios } from "./faults.js";
import { simulate } from "./simulate.js";
import { byRow, partition, passSignal, serviceUnder, whenError } from "./stacks.js";

const { batch, circuitBreaker, concurrency, debounce, memoize, queueOf, rateLimit } = bedeck;
const { retry, throttle, timeout } = bedeck;

/** A setting that moves among `answers` five times a second. Its `latest` is the one that it gave last. */
function changing(...answers) {
  const byPeriod = [];
  const setting = () => {
    const period = Math.floor(Date.now() / 200);
    byPeriod[period] ??= answers[Math.floor(Math.random() * answers.length)];
    return (setting.latest = byPeriod[period]);
  };
  return setting;
}

/** Each stack calls `check` with whether a run, as it begins, keeps within the latest answers. */
const stacks = {
  concurrency({ upstream }, check) {
    const limit = changing(2, 15, 40, Infinity);
    let running = 0;
    const load = (...args) => {
      check(++running <= limit.latest);
      return upstream.load(...args).finally(() => running--);
    };
    const stack = concurrency(limit, { maxQueue: changing(400, Infinity) });
    const { service, call } = serviceUnder({ load }, stack);
    return { call, queue: queueOf(service, "run") };
  },
  "rateLimit with a changing max": rated(() => [changing(5, 30, 30, Infinity), changing(100)]),
  "rateLimit with a changing window": rated(() => [changing(20), changing(20, 50, 300)]),
  "the usual order"({ upstream }, check) {
    const stack = [
      memoize({ partition, ttl: 300 }),
      retry({ attempts: changing(1, 2, 3), maxElapsed: changing(100, Infinity), delay: 20 }),
      circuitBreaker({ failures: changing(2, 9), resetAfter: changing(50, 300), whenError }),
      concurrency(changing(4, 10)),
      timeout(changing(450, 600), { passSignal }),
    ];
    const load = (...args) => (check(args[1] !== undefined), upstream.load(...args));
    const { service, call } = serviceUnder({ load }, ...stack);
    return { call, queue: queueOf(service, "run") };
  },
  batch({ upstream }, check) {
    const load = (keys) => (
      check(keys.length <= 3),
      Promise.all(keys.map((key) => upstream.load(key)))
    );
    const options = { partition, wait: changing(0, 20, 150), maxSize: changing(1, 3) };
    const service = asyncServiceWith(batch(options), load);
    return { call: async (key, signal) => (await service.run([key], signal))[0] };
  },
  debounce: spaced(0, () =>
    debounce(changing(0, 30, 500), { partition: byRow, maxWait: changing(60, 200) }),
  ),
  throttle: spaced(50, () => throttle(changing(50, 80, 200), { partition: byRow })),
};

function rated(settings) {
  return ({ upstream }, check) => {
    const [max, window] = settings();
    const counted = [];
    const load = (...args) => {
      if (max.latest < Infinity) {
        check(Date.now() - (counted.at(-max.latest) ?? -Infinity) >= window.latest);
        counted.push(Date.now());
      }
      return upstream.load(...args);
    };
    return serviceUnder({ load }, rateLimit({ max, window, maxWait: changing(5000, Infinity) }));
  };
}

/** The runs for one row are at least `gap` apart. */
function spaced(gap, make) {
  return ({ upstream }, check) => {
    const lastRuns = {};
    const load = (key) => {
      check(Date.now() - (lastRuns[byRow(key)] ?? -Infinity) >= gap);
      lastRuns[byRow(key)] = Date.now();
      return upstream.load(key);
    };
    return serviceUnder({ load }, make());
  };
}

describe.each(Object.entries(stacks))("%s", (_, build) => {
  heavyTest.each(scenarios.slice(2))(
    "loses no call and keeps its limit: $title",
    async (scenario) => {
      const checks = { true: 0, false: 0 };
      const run = await simulate((world) => build(world, (isKept) => checks[isKept]++), scenario);
      const { running = 0, waiting = 0 } = run.service.queue ?? {};
      // A low limit keeps calls waiting past their deadlines, as it should.
      const faults = faultsIn(run).filter(({ rule }) => rule !== "failedAfterRecovery");
      expect([faults, vi.getTimerCount(), running, waiting]).toEqual([[], 0, 0, 0]);
      expect(checks.false).toBe(0);
      expect(checks.true).toBeGreaterThan(100);
    },
  );
});
