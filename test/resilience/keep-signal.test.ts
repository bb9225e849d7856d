import { timeout } from "bedeck";
import { expect, test, vi } from "vitest";
import { advance, asyncServiceWith, fail, listenersOn } from "../support/helpers.js";

const passSignal = (signal) => [signal];

test.each([true, false])(
  "with keepSignal %s, a later abort reaches the result just then",
  async (keepSignal) => {
    vi.useFakeTimers();
    const controller = new AbortController();
    const service = asyncServiceWith(timeout(10, { passSignal, keepSignal }), (signal) => signal);
    const passed = await service.run(controller.signal);
    await advance(100);
    expect(passed.aborted).toBe(false);
    controller.abort("enough");
    expect(passed.reason).toBe(keepSignal ? "enough" : undefined);
  },
);

test("a call that fails leaves no listener", async () => {
  const { signal } = new AbortController();
  const service = asyncServiceWith(timeout(1000, { passSignal, keepSignal: true }), () => fail());
  await expect(service.run(signal)).rejects.toThrow("failed");
  expect(listenersOn(signal)).toBe(0);
});

test("keepSignal alone is refused", () => {
  expect(() => asyncServiceWith(timeout(10, { keepSignal: true }))).toThrow(
    '"keepSignal" needs "passSignal".',
  );
});

test("the passed signal follows at once when the body aborts its caller's", async () => {
  const controller = new AbortController();
  let hasFollowed;
  const service = asyncServiceWith(
    timeout(1000, { passSignal: (signal) => [signal] }),
    (passed) => {
      controller.abort(new Error("stop"));
      hasFollowed = passed.aborted;
    },
  );
  await expect(service.run(controller.signal)).rejects.toThrow("stop");
  expect(hasFollowed).toBe(true);
});
