// What holds for every setting, and then what each decorator does when the answer changes.
import * as bedeck from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  advance,
  asyncServiceWith,
  fail,
  flush,
  httpError,
  manualBody,
  track,
} from "../support/helpers.js";

const { batch, cached, circuitBreaker, circuitOf, compose, concurrency, debounce } = bedeck;
const { memoize, queueOf, rateLimit, retry, retrySync, throttle, timeout } = bedeck;

const limiter = { consume: async () => {} };
const down = () => fail(httpError(503));
const states = (calls) => calls.map(({ state, error }) => error?.name ?? state);

const settings = [
  ["retry", "attempts", (attempts) => retry({ attempts })],
  ["retry", "maxElapsed", (maxElapsed) => retry({ maxElapsed })],
  ["timeout", "ms", (ms) => timeout(ms)],
  ["circuitBreaker", "failures", (failures) => circuitBreaker({ failures })],
  ["circuitBreaker", "resetAfter", (resetAfter) => circuitBreaker({ resetAfter })],
  ["concurrency", "limit", (limit) => concurrency(limit)],
  ["concurrency", "maxQueue", (maxQueue) => concurrency(1, { maxQueue })],
  ["rateLimit", "max", (max) => rateLimit({ max, window: 1 })],
  ["rateLimit", "window", (window) => rateLimit({ max: 9, window })],
  ["rateLimit", "max", (max) => rateLimit({ max, window: 1, maxWait: 1 })],
  ["rateLimit", "maxWait", (maxWait) => rateLimit({ max: 9, window: 1, maxWait })],
  ["rateLimit", "maxWait", (maxWait) => rateLimit({ limiter, maxWait })],
  ["debounce", "ms", (ms) => debounce(ms)],
  ["debounce", "maxWait", (maxWait) => debounce(1, { maxWait })],
  ["throttle", "ms", (ms) => throttle(ms)],
  ["batch", "wait", (wait) => batch({ wait })],
  ["batch", "maxSize", (maxSize) => batch({ maxSize })],
];

beforeEach(() => {
  vi.useFakeTimers();
});

describe.each(settings)("@%s with a function as %s", (decorator, name, make) => {
  test("asks once for each call, with the instance and the arguments", async () => {
    const asked = [];
    const config = new (class {
      #value = 5;
      read(...args) {
        asked.push(args);
        return this.#value;
      }
    })();
    const setting = function (...args) {
      return this.config.read(...args);
    };
    const service = asyncServiceWith(make(setting), (keys) => keys);
    service.config = config;
    for (const key of ["a", "b"]) {
      const call = track(service.run([key]));
      await advance(10);
      expect(call.value).toEqual([key]);
    }
    expect(asked).toEqual([[["a"]], [["b"]]]);
  });

  const thrown = Object.freeze(new Error("no plan"));
  const naming = (end) => new RegExp(`^@${decorator} on Service.run: "${name}" ${end}\\.$`);
  test.each([
    ["text", () => "5", naming('must return .+, got "5"')],
    ["nothing", () => {}, naming("must return .+, got undefined")],
    ["a negative number", () => -1, naming("must return .+, got -1")],
    ["a promise", async () => fail(), naming("must return .+, got a promise")],
    ["a thrown error", () => fail(thrown), thrown],
    ["a thrown text", () => fail("no plan"), naming("threw")],
  ])("fails the call on %s, with no body, no retry and no open circuit", async (_, bad, error) => {
    const [setting, body] = [vi.fn(bad), vi.fn((keys) => keys)];
    const stack = compose(retry({ delay: 0 }), circuitBreaker({ failures: 1 }), make(setting));
    const service = asyncServiceWith(stack, body);
    await expect(service.run(["a"])).rejects.toThrow(error);
    expect([setting.mock.calls.length, body.mock.calls.length]).toEqual([1, 0]);

    setting.mockReturnValue(5);
    const next = track(service.run(["a"]));
    await advance(10);
    expect(next.value).toEqual(["a"]);
  });
});

describe("retries", () => {
  test("the answers hold for the whole call", async () => {
    const config = { attempts: 4, maxElapsed: 1000 };
    const body = vi.fn(down);
    const options = { attempts: () => config.attempts, maxElapsed: () => config.maxElapsed };
    const service = asyncServiceWith(retry({ ...options, delay: 100 }), body);
    track(service.run());
    Object.assign(config, { attempts: 9, maxElapsed: 150 });
    await advance(1000);
    expect(body).toHaveBeenCalledTimes(4);
    track(service.run());
    await advance(1000);
    expect(body).toHaveBeenCalledTimes(4 + 2);
  });

  test("@retrySync takes its attempts from the arguments, and refuses a bad answer", () => {
    const body = vi.fn(down);
    class Service {
      @retrySync({ attempts: (count) => count }) run() {
        body();
      }
    }
    expect(() => new Service().run(5)).toThrow("HTTP 503");
    expect(() => new Service().run("5")).toThrow('"attempts" must return a whole number');
    expect(body).toHaveBeenCalledTimes(5);
  });

  test("onRetry gets the arguments, which a printed event does not show", async () => {
    const onRetry = vi.fn();
    class Service {
      @retry({ attempts: 2, delay: 0, onRetry }) async later() {
        down();
      }
      @retrySync({ attempts: 2, onRetry }) now() {
        down();
      }
    }
    track(new Service().later("secret"));
    await advance(10);
    expect(() => new Service().now("secret")).toThrow("HTTP 503");
    const events = onRetry.mock.calls.flat();
    expect(events.map(({ args }) => args)).toEqual([["secret"], ["secret"]]);
    expect(JSON.stringify(events)).not.toContain("secret");
  });
});

describe("@timeout", () => {
  const limitOf = (_, ms) => ms;
  const key = (id) => id;
  const slowStore = () => ({
    get: () => new Promise((resolve) => setTimeout(resolve, 5)),
    set() {},
    delete() {},
  });
  const caches = [
    ["@memoize", () => memoize({ ttl: 60_000, key })],
    ["@cached", () => cached({ store: slowStore(), namespace: "n", ttl: 60_000, key })],
  ];

  test("each call has its own limit, which its error names", async () => {
    const service = asyncServiceWith(timeout(limitOf), manualBody());
    const calls = [100, 20].map((ms) => track(service.run("a", ms)));
    await advance(20);
    expect(states(calls)).toEqual(["pending", "TimeoutError"]);
    await advance(80);
    expect(calls.map(({ error }) => error.timeout)).toEqual([100, 20]);
  });

  test.each(caches)("%s below gives each load its own call's deadline", async (_, make) => {
    const body = manualBody();
    const service = asyncServiceWith(compose(timeout(limitOf), make()), body);
    const callBoth = async () => {
      track(service.run("patient", 1000));
      track(service.run("hasty", 50));
      await advance(100);
    };
    await callBoth();
    await callBoth();
    expect(body.calls.map(({ args }) => args[0])).toEqual(["patient", "hasty", "hasty"]);
  });

  test.each(caches)("%s below takes the deadline of a call that joins", async (_, make) => {
    const body = manualBody();
    const service = asyncServiceWith(compose(timeout(limitOf), make()), body);
    const loadsAfter = [];
    for (const ms of [1000, 150, 1000, 1000]) {
      track(service.run("a", ms));
      await advance(100);
      loadsAfter.push(body.calls.length);
    }
    expect(loadsAfter).toEqual([1, 1, 1, 2]);
  });
});

describe("@circuitBreaker", () => {
  function setUp(config) {
    const options = { failures: () => config.failures, resetAfter: () => config.resetAfter };
    const service = asyncServiceWith(circuitBreaker(options), down);
    return {
      call: () => service.run().catch(({ name }) => name),
      circuit: circuitOf(service, "run"),
    };
  }

  test("keeps its count when the threshold changes", async () => {
    const config = { failures: 3, resetAfter: 1000 };
    const { call, circuit } = setUp(config);
    for (const failures of [3, 3, 9, 9]) {
      config.failures = failures;
      await call();
    }
    expect(circuit.state).toBe("closed");
    config.failures = 2;
    await call();
    expect(circuit.state).toBe("open");
  });

  test("an open circuit goes by the latest resetAfter, from when it opened", async () => {
    const config = { failures: 1, resetAfter: 100 };
    const { call } = setUp(config);
    await call();
    await advance(500);
    config.resetAfter = 501;
    expect(await call()).toBe("CircuitOpenError");
    config.resetAfter = 500;
    expect(await call()).toBe("Error");
  });
});

describe("@concurrency", () => {
  function setUp(limit, options) {
    const config = { limit };
    const body = manualBody();
    const service = asyncServiceWith(
      concurrency(() => config.limit, options),
      body,
    );
    const call = (...ids) => ids.map((id) => track(service.run(id)));
    const started = () => body.calls.map(({ args }) => args[0]);
    const finish = (index) => (body.calls[index].resolve(), flush());
    return { config, call, started, finish, queue: queueOf(service, "run") };
  }

  test("a higher limit admits the waiters at the next arrival, ahead of it", async () => {
    const { config, call, started } = setUp(1);
    call(1, 2, 3);
    config.limit = 5;
    call(4, 5, 6);
    await flush();
    expect(started()).toEqual([1, 2, 3, 4, 5]);
  });

  test("a higher limit admits them at the next finish", async () => {
    const { config, call, started, finish } = setUp(1);
    call(1, 2, 3, 4, 5);
    config.limit = 3;
    await finish(0);
    expect(started()).toEqual([1, 2, 3, 4]);
  });

  test("a lower limit lets running calls end", async () => {
    const { config, call, finish, queue } = setUp(3);
    call(1, 2, 3, 4, 5);
    config.limit = 1;
    const running = [];
    for (const index of [0, 1, 2, 3, 4]) {
      await finish(index);
      running.push(queue.running);
    }
    expect(running).toEqual([2, 1, 1, 1, 0]);
  });

  test("the queue drains on the last good answer", async () => {
    const { config, call, finish } = setUp(1);
    const calls = call(1, 2, 3);
    config.limit = "2";
    for (const index of [0, 1, 2]) await finish(index);
    expect(states(calls)).toEqual(["resolved", "resolved", "resolved"]);
  });

  test("a lower maxQueue refuses only new calls, and none that has a slot", async () => {
    const { config, call } = setUp(1, { maxQueue: (id) => (id < 4 ? 9 : 0) });
    const calls = call(1, 2, 3, 4);
    config.limit = 4;
    calls.push(...call(5));
    await flush();
    expect(states(calls)).toEqual(["pending", "pending", "pending", "QueueFullError", "pending"]);
  });
});

describe("@rateLimit", () => {
  function setUp(config) {
    const starts = [];
    const began = performance.now();
    const options = Object.fromEntries(Object.keys(config).map((key) => [key, () => config[key]]));
    const service = asyncServiceWith(rateLimit(options), (id) => {
      starts.push([id, performance.now() - began]);
    });
    return { call: (...ids) => ids.map((id) => track(service.run(id))), starts };
  }

  test("a queued call is never refused later", async () => {
    const config = { max: 2, window: 100, maxWait: 100 };
    const { call, starts } = setUp(config);
    call(1, 2, 3, 4);
    Object.assign(config, { max: 1, window: 1000, maxWait: 0 });
    const late = call(5);
    await advance(2000);
    expect(states(late)).toEqual(["RateLimitError"]);
    expect(starts.map(([, at]) => at)).toEqual([0, 0, 1000, 2000]);
  });

  test.each([5, Infinity])("a max of %d lets the waiters go at once, in order", async (max) => {
    const config = { max: 1, window: 60_000, maxWait: Infinity };
    const { call, starts } = setUp(config);
    call(1, 2, 3);
    config.max = max;
    call(4);
    await flush();
    expect([starts.map(([id]) => id), vi.getTimerCount()]).toEqual([[1, 2, 3, 4], 0]);
  });

  test("a queue asks again when it has waited, and keeps the last good answer", async () => {
    const config = { max: 1, window: 100, maxWait: Infinity };
    const { call, starts } = setUp(config);
    call(1, 2, 3, 4, 5);
    config.max = 2;
    await advance(100);
    config.max = "9";
    await advance(100);
    expect(starts.map(([, at]) => at)).toEqual([0, 100, 100, 200, 200]);
  });

  test("each partition has its own plan", async () => {
    const plans = { free: 1, paid: 3, unlimited: Infinity };
    const options = { max: (plan) => plans[plan], window: 1000, partition: (plan) => plan };
    const body = vi.fn();
    const service = asyncServiceWith(rateLimit(options), body);
    for (let count = 0; count < 5; count++) for (const plan in plans) track(service.run(plan));
    const admitted = (plan) => body.mock.calls.filter(([each]) => each === plan).length;
    expect(Object.keys(plans).map(admitted)).toEqual([1, 3, 5]);
  });

  test("a limiter is asked again for as long as each call's maxWait allows", async () => {
    const refusing = { consume: () => Promise.reject({ msBeforeNext: 100 }) };
    const service = asyncServiceWith(rateLimit({ limiter: refusing, maxWait: (ms) => ms }), fail);
    const calls = [0, 250].map((ms) => track(service.run(ms)));
    await advance(199);
    expect(states(calls)).toEqual(["RateLimitError", "pending"]);
    await advance(1);
    expect(states(calls)).toEqual(["RateLimitError", "RateLimitError"]);
  });
});

describe("merging", () => {
  /** Makes each call at its time, and gives the times of the runs. */
  async function runTimes(decorator, ...calls) {
    const times = [];
    const began = performance.now();
    const service = asyncServiceWith(decorator, () => times.push(performance.now() - began));
    for (const [at, answer] of calls) setTimeout(() => service.run(answer), at);
    await advance(10_000);
    return times;
  }
  const given = (answer) => answer;

  test.each([
    ["a shorter @debounce", () => debounce(given), 1000, 20, [70]],
    ["a longer @debounce", () => debounce(given), 100, 1000, [1050]],
    ["a shorter maxWait", () => debounce(500, { maxWait: given }), 1000, 80, [80]],
    ["a maxWait that has passed", () => debounce(500, { maxWait: given }), 1000, 10, [50]],
    ["a shorter @throttle", () => throttle(given), 1000, 80, [0, 80]],
    ["a longer @throttle", () => throttle(given), 10, 1000, [0, 1000]],
  ])("the latest answer times the run: %s", async (_, make, first, second, times) => {
    expect(await runTimes(make(), [0, first], [50, second])).toEqual(times);
  });

  test("the call that opens a batch decides its wait and its size", async () => {
    const body = vi.fn((keys) => keys);
    const options = { wait: ([key]) => 10 * key, maxSize: ([key]) => key };
    const service = asyncServiceWith(batch(options), body);
    for (const key of [2, 1, 5]) track(service.run([key]));
    await advance(19);
    expect(body).not.toHaveBeenCalled();
    await advance(1);
    for (const key of [3, 1, 1]) track(service.run([key]));
    await advance(30);
    expect(body.mock.calls.map(([keys]) => keys)).toEqual([[2, 1], [5], [3, 1, 1]]);
  });
});
