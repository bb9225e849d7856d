import { expect, test, vi } from "vitest";
import { Breaker } from "../../src/resilience/breaker.js";

function setUp() {
  const [onIdle, onChange] = [vi.fn(), vi.fn()];
  const breaker = new Breaker({ failures: 2, resetAfter: 60_000, onIdle, onChange });
  return { breaker, onIdle, onChange };
}

test("a breaker asks to be forgotten when its last call has succeeded", () => {
  const { breaker, onIdle } = setUp();
  const tickets = [breaker.admit(), breaker.admit()];
  breaker.finish(tickets[0], "healthy");
  expect(onIdle).not.toHaveBeenCalled();
  breaker.finish(tickets[1], "healthy");
  expect(onIdle).toHaveBeenCalledOnce();
});

test("a failure is remembered, also while another call runs", () => {
  const { breaker, onIdle } = setUp();
  const tickets = [breaker.admit(), breaker.admit()];
  breaker.finish(tickets[0], "failing");
  breaker.finish(tickets[1], "unknown");
  expect(onIdle).not.toHaveBeenCalled();
});

test("resetting a closed breaker announces no change", () => {
  const { breaker, onChange } = setUp();
  breaker.reset();
  expect(onChange).not.toHaveBeenCalled();
});
