import * as bedeck from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import { asyncServiceWith, deferred, fail } from "../support/helpers.js";

// What React Native has: no `reason`, no `throwIfAborted`, and no `DOMException` beside them.
class BareSignal extends EventTarget {
  aborted = false;
}
class BareController {
  signal = new BareSignal();
  abort() {
    this.signal.aborted = true;
    this.signal.dispatchEvent(new Event("abort"));
  }
}

beforeEach(() => {
  vi.stubGlobal("AbortSignal", BareSignal);
  vi.stubGlobal("AbortController", BareController);
  vi.stubGlobal("DOMException", undefined);
});

const store = { get() {}, set() {}, delete() {} };
const hang = () => deferred().promise;
const waiting = [
  ["retry", () => bedeck.retry({ delay: 60_000 }), () => fail()],
  ["timeout", () => bedeck.timeout(60_000, { passSignal: (signal, id) => [id, signal] }), hang],
  ["memoize", () => bedeck.memoize, hang],
  ["cached", () => bedeck.cached({ store, namespace: "bare", ttl: 1000 }), hang],
  ["concurrency", () => bedeck.concurrency(1), hang],
  ["debounce", () => bedeck.debounce(1), hang],
  ["throttle", () => bedeck.throttle(1), hang],
];

test.each(waiting)("@%s answers a call whose signal is live", async (_, decorator) => {
  const service = asyncServiceWith(decorator(), (id) => id);
  expect(await service.run(1, new AbortController().signal)).toBe(1);
});

test.each(waiting)("@%s rejects with an AbortError once it aborts", async (_, decorator, body) => {
  const service = asyncServiceWith(decorator(), body);
  const controller = new AbortController();
  const calls = [service.run(1, controller.signal), service.run(1, controller.signal)];
  controller.abort();
  calls[0].catch(() => {});
  await expect(calls[1]).rejects.toMatchObject({ name: "AbortError" });
  await expect(service.run(2, controller.signal)).rejects.toMatchObject({ name: "AbortError" });
});

test("a cancelled call rejects with an AbortError", async () => {
  const service = asyncServiceWith(bedeck.debounce(1000), hang);
  const call = service.run();
  bedeck.pendingOf(service, "run").cancel();
  await expect(call).rejects.toMatchObject({ name: "AbortError" });
});

test("a signal of another implementation is known by its tag", () => {
  const foreign = Object.create({ [Symbol.toStringTag]: "AbortSignal" });
  expect([bedeck.signalOf([1, foreign]), bedeck.signalOf([{ signal: foreign }])]).toEqual([
    foreign,
    foreign,
  ]);
  expect(bedeck.signalOf([{ signal: { aborted: false } }])).toBeUndefined();
});
