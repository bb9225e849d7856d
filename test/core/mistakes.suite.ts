import * as bedeck from "bedeck";
import { circuitBreaker, circuitOf, compose, fallback, memoize, retry, timeout } from "bedeck";
import { expect, test, vi } from "vitest";
import { advance, asyncServiceWith, fail, httpError, muteConsole } from "../support/helpers.js";

const nothing = () => {};
const noPartition = { partition: nothing };
const inStore = (options) =>
  bedeck.cached({ store: new Map(), namespace: "n", ttl: 1, ...options });
const plain = () => bedeck.wrapMethod("plain", (method) => method);
const refusing = (_, member) => () => fail(member.misuse("it is wrong."));

/** Each `TypeError` that a call can meet: the decorator, and the body if it takes one to bring it out. */
const mistakes = {
  "a missing partition of @memoize": [() => memoize(noPartition)],
  "a missing partition of @cached": [() => inStore(noPartition)],
  "a missing partition of @concurrency": [() => bedeck.concurrency(1, noPartition)],
  "a missing partition of @rateLimit": [
    () => bedeck.rateLimit({ max: 9, window: 1, ...noPartition }),
  ],
  "a missing partition of @debounce": [() => bedeck.debounce(0, noPartition)],
  "an async bypass": [() => memoize({ bypass: async () => false })],
  "tags that are no list": [() => memoize({ tags: nothing })],
  "an object as a tag's part": [() => memoize({ tags: () => [bedeck.cacheTag("t")({})] })],
  "a tag without a store": [() => inStore({ tags: () => [bedeck.cacheTag("t")()] })],
  "a store that is none": [() => inStore({ store: nothing })],
  "a key with only an identity": [() => inStore({ key: () => nothing })],
  "a name without a cache": [() => bedeck.invalidates("other")],
  "a passSignal that gives no array": [() => timeout(9, { passSignal: nothing })],
  "a delay that is no number": [() => retry({ delay: nothing }), () => fail(httpError(503))],
  "a batch with too few results": [() => bedeck.batch, () => []],
  "a class without getLoggedInUser": [() => bedeck.requiresPermission("a")],
  "a user's own misuse": [() => bedeck.wrapMethod("mine", refusing)],
  "a bad argument of sleep": [plain, () => bedeck.sleep(-1)],
  "a handle that is not there": [plain, () => bedeck.cacheOf({}, "load")],
  "a token that is none": [plain, () => bedeck.createContainer().get("Db")],
};

test.each(Object.entries(mistakes))(
  "%s is not retried, and opens no circuit",
  async (_, [make, body = nothing]) => {
    const onRetry = vi.fn();
    const stack = compose(retry({ delay: 0, onRetry }), circuitBreaker({ failures: 1 }), make());
    const service = asyncServiceWith(stack, body);
    await expect(service.run(["key"])).rejects.toBeInstanceOf(TypeError);
    expect([onRetry.mock.calls.length, circuitOf(service, "run").state]).toEqual([0, "closed"]);
  },
);

test("so is a mistake that a body has wrapped", async () => {
  const inner = asyncServiceWith(memoize(noPartition), nothing);
  const body = vi.fn(() => inner.run().catch((cause) => fail(new Error("failed", { cause }))));
  const service = asyncServiceWith(compose(retry, circuitBreaker({ failures: 1 })), body);
  await expect(service.run()).rejects.toThrow("failed");
  expect([body.mock.calls.length, circuitOf(service, "run").state]).toEqual([1, "closed"]);
});

test("@retrySync does not retry one either", () => {
  const partition = vi.fn();
  class Service {
    @bedeck.retrySync @memoize({ partition }) run() {}
  }
  expect(() => new Service().run()).toThrow('"partition" must return');
  expect(partition).toHaveBeenCalledOnce();
});

test("a body's own TypeError is still an outage, unless a rule says otherwise", async () => {
  const stateAfterBug = async () => {
    const service = asyncServiceWith(circuitBreaker({ failures: 1 }), (user) => user.id);
    await expect(service.run()).rejects.toBeInstanceOf(TypeError);
    return circuitOf(service, "run").state;
  };
  expect(await stateAfterBug()).toBe("open");
  const undo = bedeck.classifyErrors((error) => (error instanceof TypeError ? 400 : undefined));
  expect(await stateAfterBug().finally(undo)).toBe("closed");
});

test("a fallback answers a mistake, and reports it once", async () => {
  const warn = muteConsole("warn");
  const stack = compose(
    fallback(() => "spare"),
    bedeck.concurrency(1, { partition: (id) => id }),
  );
  const service = asyncServiceWith(stack, () => fail(httpError(503)));
  const answers = [await service.run("a"), await service.run(), await service.run()];
  expect(answers).toEqual(["spare", "spare", "spare"]);
  expect(warn.mock.calls.map(String)).toEqual([expect.stringContaining('"partition" must return')]);
});

test.each([
  ["staleIfError", []],
  ["staleWhileRevalidate", []],
  ["staleIfError", [fallback(() => "spare")]],
])("a result of %s answers a mistake, which is reported once", async (option, between) => {
  vi.useFakeTimers();
  const warn = muteConsole("warn");
  let tenant = "acme";
  const stack = compose(
    memoize({ ttl: 10, [option]: 60_000 }),
    ...between,
    bedeck.concurrency(1, { partition: () => tenant }),
  );
  const service = asyncServiceWith(stack, () => "old");
  await service.run();
  tenant = undefined;
  for (let count = 0; count < 3; count++) {
    await advance(2000);
    expect(await service.run()).toBe("old");
  }
  expect(warn.mock.calls.map(String)).toEqual([expect.stringContaining('"partition" must return')]);
});
