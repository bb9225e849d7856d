import mysql from "mysql2/promise";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { patience } from "../redis/server.js";
import { buildsFor } from "./builds.js";
import { HOST, startMysql } from "./servers.js";
import { expectStatus, rejectionOf } from "./verdicts.js";

const [port, builds] = await Promise.all([startMysql(), buildsFor("mysql")]);
const address = { host: HOST, port, user: "root" };
const admin = await vi.waitFor(
  () => mysql.createConnection({ ...address, multipleStatements: true }),
  patience,
);
await admin.query(`
  create database shop; use shop;
  create table users (id int primary key, name text not null, age int check (age >= 0), parent int,
    code varchar(2) character set latin1, size enum('s', 'm'), born date, settings json,
    foreign key (parent) references users (id));
  insert into users (id, name, age, parent) values (1, 'a', 0, null), (2, 'b', 0, 1)`);
afterAll(() => admin.end());

describe.each(builds)("%s", (_, { drizzle, mysql2, PrismaClient, PrismaMariaDb, Sequelize }) => {
  const pool = mysql2.createPool({ ...address, database: "shop" }).promise();
  const sequelize = new Sequelize("shop", "root", "", {
    ...address,
    dialect: "mysql",
    dialectModule: mysql2,
    logging: false,
  });
  const prisma = new PrismaClient({ adapter: new PrismaMariaDb({ ...address, database: "shop" }) });
  afterAll(() => Promise.all([pool.end(), sequelize.close(), prisma.$disconnect()]));

  describe.each([
    ["mysql2", (statement) => pool.query(statement)],
    ["Drizzle", (statement) => drizzle(pool).execute(statement)],
    ["Sequelize", (statement) => sequelize.query(statement)],
    ["Prisma", (statement) => prisma.$executeRawUnsafe(statement)],
  ])("%s", (_, query) => {
    test.each([
      ["a duplicate", "insert into users (id, name) values (1, 'a')", 409],
      ["a missing parent", "insert into users (id, name, parent) values (3, 'c', 99)", 409],
      ["a parent that has children", "delete from users where id = 1", 409],
      ["a null", "insert into users (id, name) values (3, null)", 400],
      ["a column left out", "insert into users (id) values (3)", 400],
      ["a check", "insert into users (id, name, age) values (3, 'c', -1)", 400],
      ["a malformed number", "update users set age = 'x'", 400],
      ["a number with text after it", "update users set age = '1x'", 400],
      ["a malformed date", "update users set born = 'x'", 400],
      ["a malformed date to compare", "select id from users where born = 'x'", 400],
      ["a malformed UUID", "select uuid_to_bin('x')", 400],
      ["malformed JSON", "update users set settings = '{'", 400],
      ["a value outside the enum", "update users set size = 'x'", 400],
      ["text outside the character set", "update users set code = '😀'", 400],
      ["text that is too long", "update users set code = 'abc'", 400],
      ["a number out of range", "update users set age = 3000000000", 400],
      ["a syntax error", "selec 1", undefined],
      [
        "an ambiguous column, which has a duplicate's SQLSTATE",
        "select id from users a, users b",
        undefined,
      ],
      ["a lost connection", "kill connection_id()", undefined],
    ])("%s", async (_, statement, status) => {
      await expectStatus(await rejectionOf(query(statement)), status);
    });

    test("a deadlock", async () => {
      const other = await mysql.createConnection({ ...address, database: "shop" });
      onTestFinished(() => other.end());
      // MySQL rolls back the transaction that has written less, which is the client's.
      await other.beginTransaction();
      await other.query("update users set age = age + 1 where id = 2");
      const failure = rejectionOf(query("select * from users order by id for update"));
      const waiting = "select 1 from performance_schema.data_lock_waits";
      await vi.waitUntil(async () => (await admin.query(waiting))[0].length, patience);
      await other.query("update users set age = age + 1 where id = 1");
      await other.rollback();
      const error = await failure;
      expect(`${error.message} ${error.cause?.message}`).toContain("Deadlock");
      await expectStatus(error, undefined);
    });
  });

  test.each([
    ["a duplicate", () => prisma.users.create({ data: { id: 1, name: "a" } }), 409],
    ["a check", () => prisma.users.updateMany({ data: { age: -1 } }), 400],
    ["text that is too long", () => prisma.users.updateMany({ data: { code: "abc" } }), 400],
    [
      "text outside the character set",
      () => prisma.users.updateMany({ data: { code: "😀" } }),
      400,
    ],
    ["such text to compare", () => prisma.users.findFirst({ where: { code: "😀" } }), 400],
    ["a number out of range", () => prisma.users.updateMany({ data: { age: 3e9 } }), 400],
    ["a missing row", () => prisma.users.findUniqueOrThrow({ where: { id: 9 } }), 404],
  ])("Prisma's models: %s", async (_, query, status) => {
    await expectStatus(await rejectionOf(query()), status);
  });
});
