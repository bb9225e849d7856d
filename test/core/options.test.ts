import {
  batch,
  cached,
  circuitBreaker,
  concurrency,
  debounce,
  exponential,
  fallback,
  invalidates,
  linear,
  logged,
  measure,
  memoize,
  rateLimit,
  retry,
  retryAfter,
  retrySync,
  throttle,
  timeout,
  traced,
} from "bedeck";
import { expect, test } from "vitest";
import { serviceWith, thrownBy } from "../support/helpers.js";

const noDuration = [-1, NaN, "5m", null];
const noTimer = [...noDuration, 2 ** 31, Infinity];
const noCount = [0, -1, 1.5, NaN, "2"];
const noFunction = [1, "f", {}];
const noBoolean = [0, "true"];
const state = { shared: noBoolean, partition: noFunction };
const group = { ...state, group: noBoolean };
const attempts = {
  attempts: noCount,
  whenError: noFunction,
  whenResult: noFunction,
  onRetry: noFunction,
};
const freshness = (bad) => ({
  ttl: bad,
  staleWhileRevalidate: bad,
  staleIfError: bad,
  key: noFunction,
  whenResult: noFunction,
  partition: noFunction,
});
const tracer = { startActiveSpan() {} };

const table = [
  [
    "memoize",
    (options) => memoize(options),
    { ...state, ...freshness(noDuration), maxSize: noCount },
  ],
  [
    "cached",
    (options) => cached({ store: new Map(), namespace: "n", ttl: 1, ...options }),
    {
      ...freshness([...noDuration, Infinity]),
      ttl: [undefined, Infinity, -1],
      store: [
        undefined,
        new Set(),
        { get() {}, set() {} },
        { get() {}, del() {} },
        { set() {}, delete() {} },
      ],
      namespace: [undefined, "", 1],
      codec: [{ parse() {} }, { stringify() {} }],
      storeTimeout: noTimer,
      onError: noFunction,
    },
  ],
  [
    "invalidates",
    ({ name = "a", pick }) => invalidates(name, pick),
    { name: [1, null], pick: noFunction },
  ],
  [
    "retry",
    (options) => retry(options),
    { ...attempts, delay: [...noDuration, 2 ** 31], maxElapsed: noDuration },
  ],
  ["retry", ({ attempts }) => retry(attempts), { attempts: [0, NaN] }],
  ["retrySync", (options) => retrySync(options), attempts],
  [
    "timeout",
    ({ ms = 1, ...options }) => timeout(ms, options),
    { ms: noTimer, passSignal: noFunction },
  ],
  [
    "circuitBreaker",
    (options) => circuitBreaker(options),
    {
      ...group,
      failures: noCount,
      resetAfter: noDuration,
      whenError: noFunction,
      whenResult: noFunction,
      onStateChange: noFunction,
    },
  ],
  [
    "fallback",
    ({ answer = () => {}, ...options }) => fallback(answer, options),
    { answer: noFunction, whenError: noFunction },
  ],
  [
    "concurrency",
    ({ limit = 1, ...options }) => concurrency(limit, options),
    { ...group, limit: noCount, maxQueue: [-1, 0.5] },
  ],
  [
    "rateLimit",
    (options) => rateLimit({ max: 1, window: 1, ...options }),
    {
      ...group,
      max: [...noCount, undefined, Infinity],
      window: [...noDuration, 0, undefined, Infinity],
    },
  ],
  [
    "rateLimit",
    (options) => rateLimit({ limiter: { consume() {} }, ...options }),
    { limiter: [undefined, {}], partition: noFunction },
  ],
  [
    "debounce",
    ({ ms = 1, ...options }) => debounce(ms, options),
    { ...state, ms: noTimer, leading: noBoolean, maxWait: noDuration },
  ],
  [
    "throttle",
    ({ ms = 1, ...options }) => throttle(ms, options),
    { ...state, ms: noTimer, trailing: noBoolean },
  ],
  ["batch", (options) => batch(options), { ...state, maxSize: noCount, wait: noTimer }],
  [
    "logged",
    (options) => logged(options),
    {
      sink: noFunction,
      level: ["loud", "information"],
      prefix: [1],
      args: ["all"],
      result: [1],
      redact: ["ssn", [1], ["a", "-"]],
    },
  ],
  ["measure", (options) => measure(options), { threshold: noDuration, report: noFunction }],
  [
    "traced",
    (options) => traced({ tracer, ...options }),
    { tracer: [undefined, {}], name: [1], attributes: ["a"] },
  ],
];

test.each(table)("@%s refuses each bad option at definition, by name", (name, make, bad) => {
  for (const [option, values] of Object.entries(bad)) {
    for (const value of values) {
      const error = thrownBy(() => serviceWith(make({ [option]: value }), () => {}));
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(
        new RegExp(`^@${name} on run: "${option}" must be .+, got .+\\.$`),
      );
    }
  }
});

test("the message gives the value that was wrong", () => {
  expect(() => serviceWith(memoize({ ttl: "5m" }), () => {})).toThrow(
    '@memoize on run: "ttl" must be a number of milliseconds, got "5m".',
  );
  expect(() => serviceWith(measure({ report: 1, limit: 1 }), () => {})).toThrow(
    '"limit" is not an option. It takes: threshold, report.',
  );
});

test.each([
  [null, "null"],
  [1000, "1000"],
  [[], "an object"],
  [(id) => id, "a function"],
])("options must be an object, not %s", (options, words) => {
  expect(() => serviceWith(memoize(options), () => {})).toThrow(
    `@memoize on run: options must be a plain object, got ${words}.`,
  );
});

test("an option that is undefined counts as left out", () => {
  expect(serviceWith(memoize({ ttl: undefined, key: undefined }), () => 1).run()).toBe(1);
});

test("the backoff functions refuse bad options at once", () => {
  expect(() => exponential({ base: -1 })).toThrow('exponential: "base" must be');
  expect(() => exponential({ factor: 0.5 })).toThrow('exponential: "factor" must be');
  expect(() => exponential({ max: 1 })).toThrow('exponential: "max" is not an option');
  expect(() => linear(NaN)).toThrow('linear: "step" must be');
  expect(() => retryAfter({ otherwise: "1s" })).toThrow('retryAfter: "otherwise" must be');
});
