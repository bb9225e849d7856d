// Errors of libraries that `test/databases/` does not install, and errors that only look like them.
import { databaseErrors } from "bedeck";
import { describe, expect, test } from "vitest";

const errorWith = (fields) => Object.assign(new Error("unrelated"), fields);

describe.each([
  ["better-sqlite3", (message, code) => ({ name: "SqliteError", message, code })],
  ["node:sqlite", (message, _, errcode) => ({ message, code: "ERR_SQLITE_ERROR", errcode })],
  [
    "sqlite3",
    (message, extendedCode, number) => {
      const code = extendedCode.split("_", 2).join("_");
      return { message: `${code}: ${message}`, code, errno: number % 256 };
    },
  ],
])("%s", (_, fieldsFor) => {
  test.each([
    ["UNIQUE constraint failed: users.id", "SQLITE_CONSTRAINT_PRIMARYKEY", 1555, 409],
    ["FOREIGN KEY constraint failed", "SQLITE_CONSTRAINT_FOREIGNKEY", 787, 409],
    ["FOREIGN KEY constraint failed", "SQLITE_CONSTRAINT_TRIGGER", 1811, 409],
    ["NOT NULL constraint failed: users.name", "SQLITE_CONSTRAINT_NOTNULL", 1299, 400],
    ["CHECK constraint failed: age >= 0", "SQLITE_CONSTRAINT_CHECK", 275, 400],
    ["cannot store TEXT value in INT column users.age", "SQLITE_CONSTRAINT_DATATYPE", 3091, 400],
    ["datatype mismatch", "SQLITE_MISMATCH", 20, 400],
    ['near "selec": syntax error', "SQLITE_ERROR", 1, undefined],
    ["database is locked", "SQLITE_BUSY", 5, undefined],
    ["database table is locked", "SQLITE_LOCKED", 6, undefined],
  ])("%s (%s)", (message, code, number, status) => {
    const cause = errorWith(fieldsFor(message, code, number));
    expect(databaseErrors(cause)).toBe(status);
    expect(databaseErrors(errorWith({ name: "DrizzleError", cause }))).toBe(status);
  });
});

test.each([
  ["P2010", { meta: { code: "23505" } }, 409],
  ["P2010", { meta: { code: "22P02" } }, 400],
  ["P2010", { meta: { code: "1062" } }, 409],
  ["P2010", { meta: { code: "1213" } }, undefined],
  ["P2010", { meta: { code: "40P01" } }, undefined],
  ["P2023", { message: "Inconsistent column data: Error creating UUID, invalid length" }, 400],
  ["P2023", { message: "Inconsistent column data: Malformed ObjectID" }, 400],
  ["P2023", { message: "Inconsistent column data: Conversion failed" }, undefined],
  ["P2034", {}, undefined],
])("Prisma without an adapter: %s with %j", (code, fields, status) => {
  const error = errorWith({ name: "PrismaClientKnownRequestError", code, ...fields });
  expect(databaseErrors(error)).toBe(status);
});

test("a duplicate in MongoDB is known under the name that MikroORM gives it", () => {
  const fields = { name: "t", code: 11000, errorResponse: {}, errorLabelSet: new Set() };
  expect(databaseErrors(errorWith(fields))).toBe(409);
});

test.each([
  { code: "22P02" },
  { code: "P2000" },
  { code: "SQLITE_CONSTRAINT" },
  { code: 22001, severity: "high" },
  { code: "22", severity: "high" },
  { errno: 1406 },
  { message: "UNIQUE constraint failed: users.id" },
  { message: "no result" },
  { name: "NotFoundError", message: "users not found (9)" },
  { name: "ValidationError", errors: {} },
  { name: "CastError" },
  { name: "DocumentNotFoundError" },
  { name: "AggregateError", errors: [{ code: "ECONNREFUSED" }] },
  { name: "BSONError", message: "corrupt bson message" },
  { criteria: {} },
])("an error that merely has %j is not known", (fields) => {
  expect(databaseErrors(errorWith(fields))).toBeUndefined();
});
