import { cached, cacheOf, memoize, storeOf } from "bedeck";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { asyncServiceWith, flush, listenersOn, manualBody, track } from "../support/helpers.js";
import { counter } from "./counter.js";

/** A cache as simply as it can be written. A load's result is its number. */
class Model {
  now = 0;
  results = new Map();
  /** The loads whose results may still be kept, oldest first. */
  pending = [];
  pausedUntil = new Map();
  loads = [];

  constructor(options) {
    this.options = { maxSize: Infinity, ...options };
  }

  age(key) {
    return this.now - (this.results.get(key)?.at ?? -Infinity);
  }

  call(caller) {
    const { key } = caller;
    const { ttl, staleWhileRevalidate } = this.options;
    const result = this.results.get(key);
    if (result) this.store(key, result);
    const isServed = this.age(key) < ttl + staleWhileRevalidate;
    if (isServed) caller.outcome = result.value;
    if (this.age(key) < ttl) return;
    const newest = this.pending.findLast((load) => load.key === key);
    if (isServed && (newest || this.now < this.pausedUntil.get(key))) return;
    if (newest && !newest.isRefresh) return newest.waiters.push(caller);
    this.loads.push({ key, starter: caller, waiters: [caller], isRefresh: isServed });
    this.pending.push(this.loads.at(-1));
  }

  delete(key) {
    this.results.delete(key);
    this.pending = this.pending.filter((load) => load.key !== key);
  }

  /** A pending refresh follows its caller's signal, for a timeout. */
  listenersOf(caller) {
    const refreshes = this.loads.some(
      (load) => load.isRefresh && !load.done && load.starter === caller,
    );
    return Number(caller.outcome === "pending" || (refreshes && !caller.aborted));
  }

  store(key, result) {
    this.results.delete(key);
    this.results.set(key, result);
    if (this.results.size > this.options.maxSize) this.results.delete([...this.results.keys()][0]);
  }

  settle(load, succeeds) {
    const { key, starter } = load;
    const value = this.loads.indexOf(load);
    const { ttl, staleIfError } = this.options;
    load.done = true;
    const place = this.pending.indexOf(load);
    const isOwned = place >= 0;
    this.pending = this.pending.filter(
      (other, index) => other !== load && !(succeeds && other.key === key && index < place),
    );
    if (isOwned && succeeds) {
      this.store(key, { value, at: this.now });
      this.pausedUntil.delete(key);
    } else if (isOwned && load.isRefresh) {
      this.pausedUntil.set(key, this.now + 1000);
    }
    for (const caller of load.waiters.filter(({ outcome }) => outcome === "pending")) {
      if (succeeds) caller.outcome = value;
      else if (starter.aborted) this.call(caller);
      else if (this.age(key) >= ttl + staleIfError) caller.outcome = "down";
      // One whose load a delete overtook may get the failure, or a result that came since.
      else
        caller.outcome = isOwned
          ? this.results.get(key).value
          : expect.toBeOneOf(["down", this.results.get(key).value]);
    }
  }
}

const key = fc.nat(2);
const pick = fc.nat(20);
const steps = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant("call"), key) },
    { weight: 3, arbitrary: fc.tuple(fc.constant("resolve"), pick) },
    fc.tuple(fc.constantFrom("reject", "abort"), pick),
    fc.tuple(fc.constant("delete"), key),
    fc.tuple(fc.constant("wait"), fc.constantFrom(1, 5, 10)),
  ),
  { maxLength: 60, size: "max" },
);
const window = fc.constantFrom(0, 10);
const windows = fc.record({
  ttl: fc.constantFrom(5, 10),
  staleWhileRevalidate: window,
  staleIfError: window,
});
const evicting = fc.record({
  ttl: fc.constant(1e9),
  maxSize: fc.constantFrom(1, 2),
  staleWhileRevalidate: fc.constant(0),
  staleIfError: fc.constant(0),
});
const argumentsFor = [[0], ["a", 1], [{ ids: [2] }]];

test.each([
  ["memoize with expiry", windows, memoize, cacheOf],
  ["memoize with eviction", evicting, memoize, cacheOf],
  [
    "cached",
    windows,
    (options) => cached({ store: new Map(), namespace: "n", ...options }),
    storeOf,
  ],
])("%s follows the model under any interleaving", async (_, settings, decorate, handleOf) => {
  vi.useFakeTimers();
  await fc.assert(
    fc.asyncProperty(settings, steps, async (options, script) => {
      const model = new Model(options);
      const body = manualBody();
      const service = asyncServiceWith(decorate({ ...options }), body);
      const callers = [];

      for (const [action, n] of script) {
        const open = model.loads.filter((load) => !load.done);
        const load = open[n % open.length];
        const caller = callers[n % callers.length];
        if (action === "call") {
          const controller = new AbortController();
          callers.push({
            key: n,
            outcome: "pending",
            controller,
            real: track(service.run(...argumentsFor[n], controller.signal)),
          });
          model.call(callers.at(-1));
        } else if (action === "delete") {
          await handleOf(service, "run").delete(...argumentsFor[n]);
          model.delete(n);
        } else if (action === "wait") {
          vi.advanceTimersByTime(n);
          model.now += n;
        } else if (action === "abort" && caller) {
          caller.controller.abort("aborted");
          caller.aborted = true;
          if (caller.outcome === "pending") caller.outcome = "aborted";
        } else if (action !== "abort" && load) {
          const index = model.loads.indexOf(load);
          body.calls[index][action](action === "resolve" ? index : "down");
          model.settle(load, action === "resolve");
        }
        await flush();
        expect(body.calls.length).toBe(model.loads.length);
        expect(callers.map(({ real }) => real.value ?? real.error ?? "pending")).toEqual(
          callers.map(({ outcome }) => outcome),
        );
        expect(callers.map(({ controller }) => listenersOn(controller.signal))).toEqual(
          callers.map((caller) => model.listenersOf(caller)),
        );
      }
      expect(vi.getTimerCount()).toBe(0);
    }),
  );
});

test("a few primitives hit, expire and are evicted just as they do in a partition", () => {
  vi.useFakeTimers();
  const limits = fc.record(
    { ttl: fc.constantFrom(0, 5, 20), maxSize: fc.constantFrom(1, 3) },
    { requiredKeys: [] },
  );
  const args = fc.array(fc.constantFrom(1, "1", undefined), { maxLength: 4, size: "xsmall" });
  const step = fc.tuple(fc.constantFrom("call", "call", "call", "delete", "wait"), args);
  fc.assert(
    fc.property(limits, fc.array(step, { maxLength: 40, size: "max" }), (options, script) => {
      const services = [counter({ ...options }), counter({ ...options, partition: () => 0 })];
      for (const [action, list] of script) {
        if (action === "wait") vi.advanceTimersByTime(3);
        const [quick, general] = services.map((service) =>
          action === "delete" ? cacheOf(service, "run").delete(...list) : service.run(...list),
        );
        expect(quick).toBe(general);
      }
    }),
  );
});

test("a method of one parameter hits, expires and evicts just as any other does", () => {
  vi.useFakeTimers();
  const limits = fc.record({ ttl: fc.constant(5), maxSize: fc.constant(2) }, { requiredKeys: [] });
  const value = fc.constantFrom(0, -0, "0", NaN, null, undefined, Date, [0]);
  const step = fc.tuple(fc.nat(2), fc.array(value, { maxLength: 2 }));
  fc.assert(
    fc.property(limits, fc.array(step, { maxLength: 40, size: "max" }), (options, script) => {
      class Unary {
        loads = 0;
        @memoize(options) run(_only) {
          return ++this.loads;
        }
      }
      const [unary, general] = [new Unary(), counter(options)];
      for (const [wait, args] of script) {
        vi.advanceTimersByTime(wait);
        expect(unary.run(...args)).toBe(general.run(...args));
      }
    }),
  );
});
