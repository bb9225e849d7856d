// Sends a service steady traffic on fake timers, and records what became of every call.
import { AsyncResource } from "node:async_hooks";
import { setMaxListeners } from "node:events";
import { vi } from "vitest";
import { flush } from "../support/helpers.js";
import { createStore, createUpstream, currentTenant, deadlineSignals } from "./world.js";

const TICK = 10;
const TROUBLE = 1500;
const CALM = 2500;
const TENANTS = ["acme", "globex"];
const KEYS = ["a", "b"];

/** Numbers from 0 up to 1, the same for the same seed. */
function randomNumbers(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** Real timers keep the async context in which they were set, and fake ones do not. */
function useTimersWithContext() {
  vi.useFakeTimers({ now: 0, toFake: ["setTimeout", "clearTimeout", "Date", "performance"] });
  const fake = setTimeout;
  const withContext = (callback, ms) => fake(AsyncResource.bind(callback), ms);
  globalThis.setTimeout = Object.assign(withContext, fake);
}

/**
 * `build` makes the service, as `{ call, invalidate }`. A deadline is a number of milliseconds,
 * `"none"` for no signal, `"never"` for a signal that never aborts, or `"cancel"` for an early abort.
 * `writeChance` is that of a write in each tick. `phases` replaces the usual troubles and calms with
 * a list of the upstream's modes and their lengths.
 */
export async function simulate(
  build,
  { deadlines, obeysSignals, seed, writeChance = 0.005, phases, roundTrip },
) {
  useTimersWithContext();
  const random = randomNumbers(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  vi.spyOn(Math, "random").mockImplementation(random);

  const [upstream, store] = [createUpstream({ obeysSignals }), createStore(roundTrip)];
  const service = build({ upstream, store });
  const lasting = new AbortController().signal;
  setMaxListeners(0, lasting);
  /** For each row, the version of the last write whose invalidation has finished. */
  const floors = new Map();
  const [calls, writes, calms, storeOutages] = [[], [], [], []];

  function signalFor(deadline) {
    if (deadline === "none") return undefined;
    if (deadline === "never") return lasting;
    const controller = new AbortController();
    const [ms, name] = deadline === "cancel" ? [30, "AbortError"] : [deadline, "TimeoutError"];
    setTimeout(() => controller.abort({ name, isCallersAbort: true }), ms);
    deadlineSignals.add(controller.signal);
    return controller.signal;
  }

  function call(tenant, key) {
    const deadline = pick(deadlines);
    const floor = floors.get(`${tenant} ${key}`) ?? 0;
    const record = { tenant, key, deadline, floor, at: Date.now(), signal: signalFor(deadline) };
    calls.push(record);
    service.call(key, record.signal).then(
      (value) => Object.assign(record, { endedAt: Date.now(), value }),
      (error) => Object.assign(record, { endedAt: Date.now(), error }),
    );
  }

  function write(tenant, key) {
    const row = `${tenant} ${key}`;
    const version = upstream.write(row);
    const record = { at: Date.now() };
    writes.push(record);
    service.invalidate(key).then(
      () => {
        floors.set(row, Math.max(version, floors.get(row) ?? 0));
        record.endedAt = Date.now();
      },
      () => {}, // The manual promises nothing after an invalidation that failed.
    );
  }

  const asTenant = (action, tenant = pick(TENANTS), key = pick(KEYS)) =>
    currentTenant.run(tenant, action, tenant, key);

  async function pass(ms, everyTick) {
    for (let elapsed = 0; elapsed < ms; elapsed += TICK) {
      everyTick?.();
      await flush();
      vi.advanceTimersByTime(TICK);
      await flush();
    }
  }

  function traffic() {
    // The rows take turns, so that no gap in a row's traffic lets it recover by luck.
    asTenant(call, TENANTS[calls.length % 2], KEYS[(calls.length >> 1) % 2]);
    if (service.invalidate && random() < writeChance) asTenant(write);
  }

  const troubles = [["hung"], ["failing"], ["slow"], ["healthy", "silent"], ["hung", "failing"]];
  troubles.push(...troubles.splice(0, Math.floor(random() * troubles.length)));
  for (const [mode, ms] of phases ?? []) {
    upstream.setMode(mode);
    await pass(ms, traffic);
  }
  for (const [mode, storeMode = "up"] of phases ? [] : troubles) {
    // Trouble that began with every result cached would reach nobody.
    if (service.invalidate) for (const tenant of TENANTS) asTenant(write, tenant, KEYS[0]);
    upstream.setMode(mode);
    store.mode = storeMode;
    if (storeMode !== "up") storeOutages.push({ from: Date.now(), to: Date.now() + TROUBLE });
    await pass(TROUBLE, traffic);
    upstream.setMode("healthy");
    store.mode = "up";
    calms.push({ from: Date.now(), to: Date.now() + CALM });
    await pass(CALM, traffic);
  }
  await pass(CALM);
  currentTenant.disable();
  return { calls, writes, calms, storeOutages, loads: upstream.loads, service };
}
