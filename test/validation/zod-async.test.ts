import { validate, ValidationError } from "bedeck";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import { asyncServiceWith, fail, flush, serviceWith } from "../support/helpers.js";

const echo = (value) => value;

/** A refinement that asks a database. Vitest fails the run if a rejection of it goes unhandled. */
function database() {
  const db = {
    queries: 0,
    isDown: false,
    async isFree(name) {
      db.queries++;
      await flush();
      return db.isDown ? fail("down") : name !== "taken";
    },
  };
  return db;
}

describe.each([
  ["Zod 4", (isFree) => z.object({ name: z.string().trim().refine(isFree, "is taken") })],
  ["Zod 3", (isFree) => z3.object({ name: z3.string().trim().refine(isFree, "is taken") })],
  [
    "Zod Mini",
    (isFree) =>
      mini.object({ name: mini.string().check(mini.trim(), mini.refine(isFree, "is taken")) }),
  ],
])("%s, once a schema has shown itself async", (_, schemaWith) => {
  async function afterFirstCall() {
    const db = database();
    const Signup = schemaWith(db.isFree);
    const service = asyncServiceWith(validate(Signup), echo);
    await service.run({ name: "first" });
    db.queries = 0;
    return { db, Signup, service };
  }

  test("runs a refinement once, with the same output and issues", async () => {
    const { db, service } = await afterFirstCall();
    expect(await service.run({ name: " Ada ", extra: 1 })).toEqual({ name: "Ada" });
    const error = await service.run({ name: "taken" }).catch(echo);
    expect(error).toBeInstanceOf(ValidationError);
    expect(error.issues).toStrictEqual([
      { message: "is taken", path: [0, "name"], code: "custom" },
    ]);
    expect(db.queries).toBe(2);
  });

  test("rejects the call when the database is down, in every method that has the schema", async () => {
    const { db, Signup, service } = await afterFirstCall();
    const others = [validate(Signup), validate({ returns: Signup })].map((decorator) =>
      asyncServiceWith(decorator, echo),
    );
    db.isDown = true;
    for (const each of [service, ...others])
      await expect(each.run({ name: "Ada" })).rejects.toBe("down");
    await flush();
    expect(db.queries).toBe(3);
  });

  test("rejects an async generator's first step in the same way", async () => {
    const { db, Signup } = await afterFirstCall();
    class Feed {
      @validate(Signup) async *watch(signup) {
        yield signup;
      }
    }
    db.isDown = true;
    await expect(new Feed().watch({ name: "Ada" }).next()).rejects.toBe("down");
    await flush();
    expect(db.queries).toBe(1);
  });
});

test("a synchronous method still takes the values for which that schema answers at once", async () => {
  const Name = z.string().refine(database().isFree).optional();
  await asyncServiceWith(validate(Name), echo).run("Ada");
  expect(serviceWith(validate(Name), () => "ran").run()).toBe("ran");
});

test("a synchronous schema does not delay an async method's body", async () => {
  const seen = [];
  const service = asyncServiceWith(validate(z.number()), (value) => seen.push(value));
  const calls = [service.run(1), service.run(2)];
  expect(seen).toEqual([1, 2]);
  await Promise.all(calls);
});
