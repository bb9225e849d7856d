import {
  definePermissions,
  PermissionDeniedError,
  rateLimit,
  requiresPermission,
  validate,
} from "bedeck";
import { expect, test, vi } from "vitest";
import { flush, serviceWith, thrownBy } from "../support/helpers.js";

function feedFor(getUser) {
  const requires = definePermissions({ getUser });
  const steps = [];
  class Feed {
    @requires("watch") async *watch(first) {
      try {
        steps.push(yield first);
        yield "second";
      } finally {
        steps.push("closed");
      }
    }
  }
  return { feed: new Feed(), steps };
}

test("an async lookup on an async generator is awaited, and then every step gets through", async () => {
  const { feed, steps } = feedFor(async () => ({ permissions: ["watch"] }));
  const items = feed.watch("first");
  const results = [await items.next(), await items.next("sent"), await items.return("end")];
  expect([results.map(({ value }) => value), steps]).toEqual([
    ["first", "second", "end"],
    ["sent", "closed"],
  ]);
});

test("its denial rejects the first step, and is no unhandled rejection without one", async () => {
  const { feed, steps } = feedFor(async () => ({ permissions: [] }));
  const items = feed.watch();
  await flush();
  await expect(items.next()).rejects.toBeInstanceOf(PermissionDeniedError);
  expect([await items.next(), steps]).toEqual([{ done: true, value: undefined }, []]);
});

test("a synchronous lookup still refuses at the call", () => {
  expect(() => feedFor(() => undefined).feed.watch()).toThrow(PermissionDeniedError);
});

test("a synchronous generator cannot wait", () => {
  const requires = definePermissions({ getUser: async () => ({ permissions: ["a"] }) });
  class Feed {
    @requires("a") *watch() {}
  }
  expect(() => new Feed().watch()).toThrow('needs a method declared "async"');
});

test.each([
  ["one permission", () => requiresPermission("a")],
  ["any of many", () => requiresPermission({ any: ["a", "b", "c", "d", "e", "f"] })],
  ["a rule", () => validate(() => false)],
  ["a limit", () => rateLimit({ max: 1, window: 1000 })],
])("a refusal by %s that is thrown at once has the caller in its stack", (_, make) => {
  vi.useFakeTimers();
  const service = Object.assign(
    serviceWith(make(), () => {}),
    { getLoggedInUser: () => ({ permissions: [] }) },
  );
  function theCaller() {
    service.run(1);
    service.run(1);
  }
  expect(thrownBy(theCaller).stack).toContain("theCaller");
});
