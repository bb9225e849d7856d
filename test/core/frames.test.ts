// How many frames each decorator adds to the stack of an error that an async method throws at once.
import { memoize } from "bedeck";
import { expect, onTestFinished, test } from "vitest";
import { decorators } from "../support/decorators.js";
import { recommended } from "../support/stacks.js";

async function framesUnder(decorator) {
  const limit = Error.stackTraceLimit;
  onTestFinished(() => void (Error.stackTraceLimit = limit));
  Error.stackTraceLimit = 100;
  let stack;
  class Service {
    getLoggedInUser = () => ({ permissions: ["a"] });
    @memoize cachedValue() {}
    @decorator async load(_id) {
      stack = new Error().stack;
    }
  }
  await (function caller() {
    return new Service().load("x");
  })();
  // Neither the message nor the body's own frame counts.
  return stack.split("\n").findIndex((line) => line.includes("at caller")) - 2;
}

test("each decorator adds just this many frames", async () => {
  const callsAtOnce = ({ name, kinds, variant, custom, syncOnly }) =>
    kinds.includes("method") &&
    !variant &&
    !custom &&
    !syncOnly &&
    !/debounce|throttle|batch/.test(name);
  const frames = {};
  for (const { name, make } of decorators.filter(callsAtOnce))
    frames[name] = await framesUnder(make());
  frames.recommended = await framesUnder(recommended(memoize()));
  expect(frames).toEqual({
    bound: 0,
    concurrency: 1,
    invalidates: 2,
    once: 2,
    rateLimit: 2,
    requiresPermission: 2,
    retry: 2,
    timeout: 2,
    validate: 2,
    circuitBreaker: 3,
    fallback: 3,
    logged: 3,
    measure: 3,
    memoize: 4,
    cached: 5,
    // One of these is the tracer's own.
    traced: 9,
    recommended: 23,
  });
});
