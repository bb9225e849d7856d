// libsql comes prebuilt. The drivers that need a compiler are in `../resilience/database-errors.test.ts`.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { buildsFor } from "./builds.js";
import { expectStatus, rejectionOf } from "./verdicts.js";

const folder = await mkdtemp(join(tmpdir(), "bedeck-database-"));
afterAll(() => rm(folder, { recursive: true, force: true }));

describe.each(await buildsFor("sqlite"))("%s", (build, libraries) => {
  const { createClient, Database, drizzle, PrismaClient, PrismaLibSql } = libraries;
  const path = join(folder, build);
  const url = `file:${path}`;
  const database = new Database(path);
  database.exec(`
    create table users (id integer primary key, name text not null unique, age int check (age >= 0),
      parent int references users on delete restrict) strict;
    insert into users values (1, 'a', 0, null), (2, 'b', 0, 1)`);

  const client = createClient({ url });
  const prisma = new PrismaClient({ adapter: new PrismaLibSql({ url }) });
  afterAll(() => Promise.all([database.close(), client.close(), prisma.$disconnect()]));

  describe.each([
    ["libsql", async (statement) => database.prepare(statement).run()],
    ["@libsql/client", (statement) => client.execute(statement)],
    ["a batch of @libsql/client", (statement) => client.batch([statement])],
    ["Drizzle", (statement) => drizzle(client).run(statement)],
    ["Prisma", (statement) => prisma.$executeRawUnsafe(statement)],
  ])("%s", (_, query) => {
    test.each([
      ["a duplicate key", "insert into users (id, name) values (1, 'c')", 409],
      ["a duplicate value", "insert into users (id, name) values (3, 'a')", 409],
      ["a missing parent", "update users set parent = 99", 409],
      ["a parent that has children", "delete from users where id = 1", 409],
      ["a null", "update users set name = null", 400],
      ["a check", "update users set age = -1", 400],
      ["a malformed id", "insert into users (id, name) values ('x', 'c')", 400],
      ["a malformed number", "update users set age = 'x'", 400],
      ["a value that is too long", "update users set name = zeroblob(2000000000)", 400],
      ["a syntax error", "selec 1", undefined],
    ])("%s", async (_, statement, status) => {
      await expectStatus(await rejectionOf(query(statement)), status);
    });
  });

  test.each([
    ["a duplicate", () => prisma.users.create({ data: { id: 1, name: "c" } }), 409],
    ["a check", () => prisma.users.updateMany({ data: { age: -1 } }), 400],
    ["a missing row", () => prisma.users.findUniqueOrThrow({ where: { id: 9 } }), 404],
  ])("Prisma's models: %s", async (_, query, status) => {
    await expectStatus(await rejectionOf(query()), status);
  });

  test("a database that is busy", async () => {
    const writer = new Database(path);
    onTestFinished(() => writer.close());
    writer.exec("begin immediate");
    const statement = "update users set age = 1";
    const error = await rejectionOf(client.execute(statement));
    expect(error.code).toBe("SQLITE_BUSY");
    await expectStatus(error, undefined);
    await expectStatus(await rejectionOf(drizzle(client).run(statement)), undefined);
    await expectStatus(await rejectionOf(prisma.$executeRawUnsafe(statement)), undefined);
  });
});
