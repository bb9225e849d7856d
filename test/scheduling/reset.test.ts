import { batch, concurrency, debounce, queueOf, rateLimit, throttle } from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import { resetAll } from "../../src/core/state/reset.js";
import { advance, asyncServiceWith, manualBody, track } from "../support/helpers.js";

beforeEach(() => {
  vi.useFakeTimers();
});

const partition = () => "one";
const slowly = (keys) => new Promise((resolve) => setTimeout(resolve, 5, keys));

test.each([
  ["concurrency", concurrency(1, { partition }), [1, 2, 3, 4]],
  ["rateLimit", rateLimit({ max: 1, window: 10, maxWait: 20, partition }), [1, 2, 3, 4]],
  ["debounce", debounce(10, { partition }), [3, 3, 3, 4]],
  ["throttle", throttle(10, { partition }), [1, 3, 3, 4]],
  ["batch", batch({ wait: 10, partition }), [1, 2, 3, 4]],
])("calls that wait for @%s still settle after a reset", async (_, decorator, expected) => {
  const service = asyncServiceWith(decorator, slowly);
  const outcomes = [1, 2, 3].map((key) => track(service.run([key])));
  resetAll();
  outcomes.push(track(service.run([4])));
  await advance(100);
  expect([outcomes.flatMap(({ value }) => value), vi.getTimerCount()]).toEqual([expected, 0]);
});

test("a call from before a reset neither holds nor frees a slot after it", async () => {
  const body = manualBody();
  const service = asyncServiceWith(concurrency(1, { partition }), body);
  const queue = queueOf(service, "run", "one");
  service.run("before");
  resetAll();
  service.run("after");
  service.run("queued");
  body.calls[0].resolve();
  await advance(0);
  expect([{ ...queue }, body.calls.length]).toEqual([{ running: 1, waiting: 1 }, 2]);
});
