import { AbilityBuilder, createMongoAbility, subject } from "@casl/ability";
import { definePermissions, PermissionDeniedError } from "bedeck";
import fc from "fast-check";
import { AsyncLocalStorage } from "node:async_hooks";
import { describe, expect, test, vi } from "vitest";
import {
  asyncServiceWith,
  fail,
  flush,
  muteConsole,
  runs,
  serviceWith,
  thrownBy,
} from "../support/helpers.js";

test("judges each of 300 interleaved requests on one instance as its own user", async () => {
  const context = new AsyncLocalStorage();
  const pause = async (turns) => {
    for (let turn = 0; turn < turns; turn++) await flush();
  };
  const requires = definePermissions({
    getUser: async () => (await pause(context.getStore().id % 7), context.getStore()),
  });
  const service = asyncServiceWith(requires("edit"), () => context.getStore().id);
  const users = Array.from({ length: 300 }, (_, id) => ({
    id,
    permissions: id % 3 ? ["edit"] : [],
  }));
  const answers = users.map((user) =>
    context.run(user, () =>
      pause(user.id % 5)
        .then(() => service.run())
        .catch((error) => error.status),
    ),
  );
  expect(await Promise.all(answers)).toEqual(users.map(({ id }) => (id % 3 ? id : 403)));
});

test("works with CASL, conditions included", () => {
  const { can, build } = new AbilityBuilder(createMongoAbility);
  can("edit", "Post", { authorId: 1 });
  const requires = definePermissions({
    getUser: () => ({ ability: build() }),
    can: (user, action, post) => user.ability.can(action, subject("Post", post)),
  });
  const posts = serviceWith(requires("edit"), () => "edited");
  expect(posts.run({ authorId: 1 })).toBe("edited");
  expect(() => posts.run({ authorId: 2 })).toThrow(PermissionDeniedError);
  expect([
    requires.can("edit", { authorId: 1 }),
    requires.can("edit", { authorId: 2 }),
    requires.can("delete", { authorId: 1 }),
  ]).toEqual([true, false, false]);
});

test("the body runs exactly when there is a user and each answer that counts is exactly true", async () => {
  const odd = fc.oneof(
    fc.constant(true),
    fc.constant(true),
    fc.anything({ maxDepth: 1 }),
    fc.constantFrom(false, 1, "true", new Boolean(true), () => true),
  );
  const answer = fc.record({
    value: odd,
    how: fc.constantFrom("now", "now", "promise", "thenable", "throw"),
  });
  const give = ({ value, how }) =>
    ({
      now: () => value,
      promise: async () => value,
      thenable: () => ({ then: (resolve) => resolve(value) }),
      throw: () => fail(value),
    })[how]();
  const isTrue = ({ value, how }) => value === true && how !== "throw";

  await fc.assert(
    fc.asyncProperty(
      answer,
      fc.array(answer, { minLength: 1, maxLength: 3 }),
      answer,
      fc.constantFrom("any", "all"),
      fc.boolean(),
      async (user, answers, condition, mode, isAsync) => {
        const requires = definePermissions({
          getUser: () => give(user),
          can: (_user, index) => give(answers[index]),
        });
        const body = vi.fn();
        const guard = requires(
          { [mode]: answers.map((_, index) => String(index)) },
          { onlyIf: () => give(condition) },
        );
        const [{ status }] = await Promise.allSettled([
          (async () => (isAsync ? asyncServiceWith : serviceWith)(guard, body).run())(),
        ]);

        const asked = mode === "all" ? answers : answers.slice(0, answers.findIndex(isTrue) + 1);
        const canAnswer = [user, ...asked, condition].every(
          ({ how }) => how === "now" || (isAsync && how !== "throw"),
        );
        const granted =
          canAnswer &&
          Boolean(user.value) &&
          answers[mode === "all" ? "every" : "some"](isTrue) &&
          isTrue(condition);
        expect([body.mock.calls.length, status]).toEqual(
          granted ? [1, "fulfilled"] : [0, "rejected"],
        );
      },
    ),
    runs(3000),
  );
});

test("no malformed user is granted anything", () => {
  const junk = fc.anything({
    withSet: true,
    withMap: true,
    withBoxedValues: true,
    key: fc.constantFrom("permissions", "id", "admin", "0", "length"),
    values: [fc.constantFrom("admin", "not-admin", true, null)],
    maxDepth: 3,
  });
  const idOf = (entry) => (typeof entry === "string" ? entry : entry?.id);
  fc.assert(
    fc.property(fc.oneof(junk, fc.record({ permissions: junk })), (user) => {
      const list = user?.permissions;
      const ids = Array.isArray(list) || list instanceof Set ? [...list].map(idOf) : [];
      const granted = ids.includes("admin") && ids.every((id) => typeof id === "string");
      const requires = definePermissions({ getUser: () => user });
      const service = serviceWith(requires("admin"), () => true);
      expect([
        requires.can("admin"),
        granted ? service.run() : !thrownBy(() => service.run()),
      ]).toEqual([granted, granted]);
    }),
    runs(3000),
  );
});

test("callbacks get the instance, and an onDenied that fails changes nothing", () => {
  const reported = muteConsole("error");
  const options = {
    getUser: vi.fn(() => "ada"),
    can: vi.fn(() => false),
    onDenied: vi.fn(() => fail()),
  };
  const service = Object.assign(serviceWith(definePermissions(options)("edit"), fail), {
    handleUnauthorizedUser: () => "ignored",
  });
  const error = thrownBy(() => service.run(1, 2));
  expect([options.can.mock.calls, options.onDenied.mock.calls, error.status]).toEqual([
    [["ada", "edit", 1, 2]],
    [[error]],
    403,
  ]);
  expect(Object.values(options).map((spy) => spy.mock.contexts[0] === service)).toEqual([
    true,
    true,
    true,
  ]);
  expect(reported).toHaveBeenCalledOnce();
});

test("a denial without an onDenied reports nothing, and an async `can` needs an async method", () => {
  const reported = muteConsole("error");
  expect(() => serviceWith(definePermissions({ getUser: () => null })("a"), fail).run()).toThrow(
    PermissionDeniedError,
  );
  expect(reported).not.toHaveBeenCalled();
  expect(() =>
    serviceWith(
      definePermissions({ getUser: () => "ada", can: async () => true })("a"),
      fail,
    ).run(),
  ).toThrow('"can" is async');
});

describe("can", () => {
  test("answers without a denial", () => {
    const onDenied = vi.fn();
    const { can } = definePermissions({ getUser: () => ({ permissions: ["a"] }), onDenied });
    expect([
      can("a"),
      can("b"),
      can({ any: ["b", "a"] }),
      can({ all: ["a", "b"] }),
      onDenied.mock.calls.length,
    ]).toEqual([true, false, true, false, 0]);
    expect(() => can({ all: [] })).toThrow("can: it needs a permission");
  });

  test.each([
    [{ getUser: async () => ({ permissions: ["a"] }) }, true],
    [{ getUser: () => "ada", can: () => Promise.resolve("yes") }, false],
    [{ getUser: () => null, can: async () => true }, false],
  ])("is a promise when a lookup is async (case %#)", async (options, expected) => {
    await expect(definePermissions(options).can("a")).resolves.toBe(expected);
  });
});

test("`can` overrules the user's own list", () => {
  const requires = definePermissions({ getUser: () => ({ permissions: ["a"] }), can: () => false });
  expect(() => serviceWith(requires("a"), () => "ran").run()).toThrow(PermissionDeniedError);
});

test("refuses bad options", () => {
  expect(() => definePermissions({})).toThrow('definePermissions: "getUser" must be a function');
  expect(() => definePermissions({ getUser() {}, can: undefined })).toThrow(
    '"can" must be a function',
  );
  expect(() => definePermissions({ getUser() {}, onDeny() {} })).toThrow(
    '"onDeny" is not an option',
  );
  expect(() => serviceWith(definePermissions({ getUser() {} }), fail)).toThrow(
    "@requiresPermission on run: it needs arguments.",
  );
});
