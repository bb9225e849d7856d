import { type } from "arktype";
import { validate, ValidationError } from "bedeck";
import { inspect } from "node:util";
import * as v from "valibot";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { asyncServiceWith, heavyTest, serviceWith, thrownBy } from "../support/helpers.js";

const isFree = async (name) => name !== "taken";
/** ArkType has no async rules of its own, so its schema is made to answer late. */
const late = (schema) => ({
  "~standard": {
    ...schema["~standard"],
    validate: async (value) => schema["~standard"].validate(value),
  },
});

describe.each([
  {
    library: "Zod",
    codes: [{ code: "too_small" }, { code: "invalid_type" }],
    Name: z.string().trim().min(3),
    Account: z.object({
      password: z.string(),
      role: z.string().default("user"),
      pets: z.array(z.object({ age: z.number() })),
    }),
    Signup: z.object({ name: z.string().refine(isFree) }),
  },
  {
    library: "Valibot",
    codes: [],
    Name: v.pipe(v.string(), v.trim(), v.minLength(3)),
    Account: v.object({
      password: v.string(),
      role: v.optional(v.string(), "user"),
      pets: v.array(v.object({ age: v.number() })),
    }),
    Signup: v.objectAsync({ name: v.pipeAsync(v.string(), v.checkAsync(isFree)) }),
  },
  {
    library: "ArkType",
    codes: [{ code: "minLength" }, { code: "domain" }],
    Name: type("string.trim").to("string >= 3"),
    Account: type({
      "+": "delete",
      password: "string",
      role: "string = 'user'",
      pets: type({ age: "number" }).array(),
    }),
    Signup: late(type({ name: type("string").narrow((name) => name !== "taken") })),
  },
])("$library", ({ Name, Account, Signup, codes }) => {
  const echo = (...args) => args;
  const pathsOf = (error) => error.issues.map(({ path }) => path);
  const bad = { password: "hunter2", pets: [{ age: 1 }, { age: "old" }] };

  test("the method gets the output: trimmed, defaulted and stripped", () => {
    const input = { password: "x", pets: [], isAdmin: true };
    expect(serviceWith(validate(Name, Account), echo).run(" Ada ", input, "extra")).toEqual([
      "Ada",
      { password: "x", role: "user", pets: [] },
      "extra",
    ]);
    expect(input).toEqual({ password: "x", pets: [], isAdmin: true });
  });

  test("one error has the issues of all arguments, with plain paths", () => {
    const body = vi.fn();
    const error = thrownBy(() =>
      serviceWith(validate(Name, undefined, Account), body).run("", "skipped", bad),
    );
    expect(error).toBeInstanceOf(ValidationError);
    expect([error.member, error.status, body.mock.calls.length]).toEqual(["Service.run", 400, 0]);
    expect(error.issues).toStrictEqual([
      { message: expect.any(String), path: [0], ...codes[0] },
      { message: expect.any(String), path: [2, "pets", 1, "age"], ...codes[1] },
    ]);
  });

  test("a password beside the bad field is nowhere in the error", () => {
    const error = thrownBy(() => serviceWith(validate(Account), echo).run(bad));
    expect(inspect(error, { depth: null, showHidden: true })).not.toContain("hunter2");
  });

  test("the caller gets the result's output, and a bad result is a 500", async () => {
    const service = asyncServiceWith(validate({ returns: Name }), (result) => result);
    expect(await service.run(" Ada ")).toBe("Ada");
    const error = await service.run("").catch((error) => error);
    expect([error.status, pathsOf(error)]).toEqual([500, [["return"]]]);
  });

  test("fields, accessors and setters store the output, and keep the old value after a refusal", () => {
    class Form {
      @validate(Name) field = " Ada ";
      @validate(Name) accessor value = " Ada ";
      stored = "Ada";
      get last() {
        return this.stored;
      }
      @validate(Name) set last(value) {
        this.stored = value;
      }
    }
    const form = new Form();
    for (const name of ["field", "value", "last"]) {
      expect(pathsOf(thrownBy(() => (form[name] = "")))).toEqual([[name]]);
      expect(form[name]).toBe("Ada");
      form[name] = " Grace ";
      expect(form[name]).toBe("Grace");
    }
  });

  test("an async rule is awaited on an async method, and refused elsewhere", async () => {
    const service = asyncServiceWith(
      validate({ args: [Signup, Name], returns: Signup }),
      (_signup, name) => ({ name }),
    );
    expect(await service.run({ name: "free" }, " Ada ")).toEqual({ name: "Ada" });
    expect(await service.run({ name: "taken" }, "").catch(pathsOf)).toEqual([[0, "name"], [1]]);
    expect(await service.run({ name: "free" }, "taken").catch(pathsOf)).toEqual([
      ["return", "name"],
    ]);
    class Form {
      @validate(Signup) accessor signup;
    }
    for (const attempt of [
      () => serviceWith(validate(Signup), echo).run({ name: "free" }),
      () => (new Form().signup = { name: "free" }),
    ]) {
      expect(attempt).toThrow(TypeError);
      expect(attempt).toThrow('a rule is async, so it needs a method declared "async".');
    }
  });
});

test("a key that is itself input stays out of the path", () => {
  const Scores = v.map(v.any(), v.set(v.number()));
  const error = thrownBy(() =>
    serviceWith(validate(Scores), () => {}).run(
      new Map([[{ password: "hunter2" }, new Set([null])]]),
    ),
  );
  expect(error.issues[0].path).toEqual([0]);
});

heavyTest.each([
  ["Zod", z.array(z.number()), 1_000_000],
  ["Valibot", v.array(v.number()), 100_000],
  ["ArkType", type("number[]"), 5000],
])("under %s, a flood of invalid items gives 1,000 issues and a count", (_, Numbers, count) => {
  const error = thrownBy(() => serviceWith(validate(Numbers), () => {}).run(Array(count).fill("")));
  expect([error.issues.length, error.issues.at(-1).path, error.issueCount]).toEqual([
    1000,
    [0, 999],
    count,
  ]);
  expect(error.message).toContain(`and ${count - 3} more`);
});
