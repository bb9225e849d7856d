import { invalidate, cacheTag, memoize } from "bedeck";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { advance, asyncServiceWith, flush, track } from "../../support/helpers.js";
import { bothCaches, manualService } from "../both-caches.js";

beforeEach(() => vi.useFakeTimers());

function deadline(ms) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new DOMException("late", "TimeoutError")), ms);
  return controller.signal;
}

/** Answers after `ms`, or never if that is `Infinity`, and obeys the signal as `fetch` does. */
const answerAfter = (ms, signal) =>
  new Promise((resolve, reject) => {
    if (ms < Infinity) setTimeout(resolve, ms, "row");
    signal?.addEventListener("abort", () => reject(signal.reason));
  });

describe.each(bothCaches)("$name", ({ make }) => {
  test.each([0, 60_000])("with a ttl of %i, a busy key recovers after a stall", async (ttl) => {
    const began = Date.now();
    const service = asyncServiceWith(make({ ttl }), (_, signal) =>
      answerAfter(Date.now() - began < 1500 ? Infinity : 100, signal),
    );
    const outcomes = [];
    for (let now = 0; now < 2400; now += 20) {
      outcomes.push(track(service.run(1, deadline(1000))));
      await advance(20);
    }
    await advance(1000);
    const lastFailedAt = 20 * outcomes.findLastIndex(({ value }) => value !== "row");
    expect(lastFailedAt).toBeGreaterThan(0);
    expect(lastFailedAt).toBeLessThan(1500);
  });

  test("a patient caller is served among impatient ones", async () => {
    const service = asyncServiceWith(make({ ttl: 0 }), (_, signal) => answerAfter(100, signal));
    let patient;
    for (let now = 0; now < 400; now += 10) {
      track(service.run(1, deadline(50)));
      if (now === 20) patient = track(service.run(1, deadline(300)));
      await advance(10);
    }
    expect(patient.value).toBe("row");
  });

  test.each([
    ["oldest", (all) => all],
    ["newest", (all) => all.toReversed()],
    ["running", (all) => [all[0], ...all.slice(1).reverse()]],
  ])("waiters that abort %s first cost linear work", async (_, inOrder) => {
    async function workFor(count) {
      let work = 0;
      const options = { ttl: 0, key: () => (work++, 1), onLookup: () => work++ };
      const service = asyncServiceWith(make(options), (signal) => answerAfter(Infinity, signal));
      const controllers = Array.from({ length: count }, () => new AbortController());
      const outcomes = controllers.map(({ signal }) => {
        const { get } = Object.getOwnPropertyDescriptor(AbortSignal.prototype, "aborted");
        Object.defineProperty(signal, "aborted", { get: () => (work++, get.call(signal)) });
        return track(service.run(signal));
      });
      for (const controller of inOrder(controllers)) {
        await flush();
        controller.abort(controller);
      }
      await flush();
      expect(outcomes.every(({ error }, index) => error === controllers[index])).toBe(true);
      return work;
    }
    expect(await workFor(2000)).toBeLessThan(11 * (await workFor(200)));
  });

  async function abortedLeader(options, ...waiters) {
    const manual = manualService(make(options));
    const leader = new AbortController();
    await manual.call({ id: 1 }, leader.signal);
    const outcomes = [];
    for (const args of waiters) outcomes.push(await manual.call(...args));
    const failLoad = () => (leader.abort(), manual.finish("reject", new Error("aborted")));
    return { ...manual, outcomes, failLoad };
  }

  test("the reload has its waiter's arguments, is kept, and is no further lookup", async () => {
    const [onLookup, ttl] = [vi.fn(), vi.fn(() => 100)];
    const args = [{ id: 1 }, new AbortController().signal];
    const { call, finish, failLoad, loads } = await abortedLeader({ onLookup, ttl }, args);
    await failLoad();
    await finish("resolve", "row");
    expect((await call({ id: 1 })).value).toBe("row");
    expect([loads[1].args[1] === args[1], ttl.mock.calls[0][2] === args[1]]).toEqual([true, true]);
    expect(onLookup.mock.calls.map(([{ outcome }]) => outcome)).toEqual(["miss", "joined", "hit"]);
  });

  test("a waiter whose arguments have changed calls alone, and fills nothing", async () => {
    const filter = { id: 1 };
    const { call, finish, failLoad, outcomes } = await abortedLeader({}, [filter], [{ id: 1 }]);
    filter.id = 2;
    await failLoad();
    await finish("resolve", "row 1", 2);
    await finish("resolve", "row 2", 1);
    const values = [...outcomes, await call({ id: 1 })].map(({ value }) => value);
    expect(values).toEqual(["row 2", "row 1", "row 1"]);
  });

  test("so does one whose partition has changed", async () => {
    let tenant = "acme";
    const options = { partition: () => tenant };
    const { call, finish, failLoad, outcomes } = await abortedLeader(options, [{ id: 1 }]);
    tenant = "globex";
    await failLoad();
    await finish("resolve", "for globex");
    tenant = "acme";
    expect([outcomes[0].value, (await call({ id: 1 })).state]).toEqual(["for globex", "pending"]);
  });

  test("an invalidation overtakes a reload too", async () => {
    const tag = cacheTag("row", { store: new Map() });
    const options = { tags: () => [tag()] };
    const { call, finish, failLoad, outcomes } = await abortedLeader(options, [{ id: 1 }]);
    await failLoad();
    await invalidate(tag());
    await finish("resolve", "old");
    expect([outcomes[0].value, (await call({ id: 1 })).state]).toEqual(["old", "pending"]);
  });

  test("a reload has a whole deadline before it counts as hung", async () => {
    let loads = 0;
    const body = (_, signal) => (loads++, answerAfter(Infinity, signal));
    const service = asyncServiceWith(make(), body);
    for (const wait of [10, 80, 60, 0]) {
      track(service.run(1, deadline(100)));
      await advance(wait);
    }
    expect(loads).toBe(2);
  });
});

test("a reload that calls itself with the same key does not wait for itself", async () => {
  let runs = 0;
  const service = asyncServiceWith(memoize, function (signal) {
    if (++runs === 1) return answerAfter(Infinity, signal);
    return runs === 2 ? this.run() : "inner";
  });
  track(service.run(deadline(10)));
  const waiter = track(service.run());
  await advance(10);
  expect(waiter.value).toBe("inner");
});

test("callers without a signal get one and the same promise", () => {
  const service = asyncServiceWith(memoize, () => answerAfter(Infinity));
  expect(service.run()).toBe(service.run());
});
