import { circuitBreaker, circuitOf, classifyErrors, databaseErrors, retry } from "bedeck";
import { text } from "node:stream/consumers";
import pg from "pg";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { patience } from "../redis/server.js";
import { asyncServiceWith } from "../support/helpers.js";
import { listen } from "../support/processes.js";
import { buildsFor } from "./builds.js";
import { HOST, startPostgres } from "./servers.js";
import { expectStatus, rejectionOf } from "./verdicts.js";

const [port, builds] = await Promise.all([startPostgres(), buildsFor("postgres")]);
const urlFor = (user) => `postgres://${user}@${HOST}:${port}/postgres`;
const url = urlFor("app");

async function connect(address = url) {
  const client = new pg.Client(address).on("error", () => {});
  await client.connect();
  return client;
}

const admin = await vi.waitFor(() => connect(urlFor("postgres")), patience);
await admin.query(`
  create table users (id int primary key, name text not null, age int check (age >= 0), parent int references users,
    code varchar(2), token uuid, born date, settings jsonb);
  create sequence spent maxvalue 2;
  select setval('spent', 2);
  insert into users values (1, 'a'), (2, 'b');
  create table salaries (id int);
  create role app login;
  grant all on users, spent to app;
  alter table users enable row level security;
  create policy own on users using (id < 100)`);

const pool = new pg.Pool({ connectionString: url }).on("error", () => {});
afterAll(() => Promise.all([admin.end(), pool.end()]));

/** Supabase's own client. Its server is a stand-in that reports Postgres's errors as PostgREST does. */
async function supabase(PostgrestClient) {
  const address = await listen(async (request, response) => {
    const fail = (body) => response.writeHead(400).end(JSON.stringify(body));
    try {
      const { rowCount } = await pool.query(JSON.parse(await text(request)).statement);
      const details = `The result contains ${rowCount} rows`;
      fail({
        code: "PGRST116",
        details,
        hint: null,
        message: "Cannot coerce the result to a single JSON object",
      });
    } catch ({ code, detail = null, hint = null, message }) {
      fail({ code, details: detail, hint, message });
    }
  });
  return (statement) => new PostgrestClient(address).rpc("run", { statement }).single();
}

/** Connects each library of one build, until the tests of that build end. */
async function connectAll(libraries) {
  const { DataSource, EntitySchema, kysely, MikroORM, MikroSchema, pg, postgres } = libraries;
  const { PrismaClient, PrismaPg, Sequelize, Sequelize7, Sequelize7Dialect } = libraries;
  const newPool = () =>
    new pg.Pool({ connectionString: url })
      .on("error", () => {})
      .on("connect", (client) => client.on("error", () => {}));
  const columns = { id: { type: Number, primary: true } };
  const properties = { id: { type: "number", primary: true }, name: { type: "string" } };
  const quiet = { logging: false, retry: { max: 0 } };

  const all = {
    pool: newPool(),
    sql: postgres(url, { onnotice() {} }),
    sequelize6: new Sequelize(url, { ...quiet, dialectModule: pg }),
    sequelize7: new Sequelize7({ ...quiet, url, dialect: Sequelize7Dialect }),
    typeorm: await new DataSource({
      type: "postgres",
      url,
      driver: pg,
      entities: [new EntitySchema({ name: "users", columns })],
      installExtensions: false,
    }).initialize(),
    prisma: new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) }),
    db: new kysely.Kysely({ dialect: new kysely.PostgresDialect({ pool: newPool() }) }),
    mikro: await MikroORM.init({
      clientUrl: url,
      entities: [new MikroSchema({ name: "users", properties })],
      validate: true,
    }),
  };
  afterAll(() =>
    Promise.all([
      all.pool.end(),
      all.sql.end(),
      all.sequelize6.close(),
      all.sequelize7.close(),
      all.typeorm.destroy(),
      all.prisma.$disconnect(),
      all.db.destroy(),
      all.mikro.close(),
    ]),
  );
  return all;
}

describe.each(builds)("%s", async (build, libraries) => {
  const { drizzle, kysely, PostgrestClient, PrismaClient, PrismaPg } = libraries;
  const { pool, sql, sequelize6, sequelize7, typeorm, prisma, db, mikro } =
    await connectAll(libraries);

  const clients = {
    pg: (statement) => pool.query(statement),
    "postgres.js": (statement) => sql.unsafe(statement),
    Drizzle: (statement) => drizzle(pool).execute(statement),
    TypeORM: (statement) => typeorm.query(statement),
    "Sequelize 6": (statement) => sequelize6.query(statement),
    "Sequelize 7": (statement) => sequelize7.query(statement),
    Prisma: (statement) => prisma.$executeRawUnsafe(statement),
    Kysely: (statement) => kysely.sql.raw(statement).execute(db),
    MikroORM: (statement) => mikro.em.execute(statement),
    Supabase: async (statement) =>
      Promise.reject((await (await supabase(PostgrestClient))(statement)).error),
    "Supabase with throwOnError": async (statement) =>
      (await supabase(PostgrestClient))(statement).throwOnError(),
  };

  describe.each(Object.entries(clients))("%s", (_, query) => {
    test.each([
      ["a duplicate", "insert into users values (1, 'a')", 409],
      ["a foreign key", "insert into users values (3, 'c', 1, 99)", 409],
      ["a null", "insert into users values (3, null)", 400],
      ["a check", "insert into users values (3, 'c', -1)", 400],
      ["a malformed number", "select from users where id = 'x'", 400],
      ["a malformed UUID", "select from users where token = 'x'", 400],
      ["a malformed date", "select from users where born = 'x'", 400],
      ["a day that does not exist", "select from users where born = '2001-02-30'", 400],
      ["malformed JSON", "update users set settings = '{'", 400],
      ["text that is too long", "update users set code = 'abc'", 400],
      ["a number out of range", "update users set age = 3000000000", 400],
      ["a used-up sequence, which is in the class of those", "select nextval('spent')", undefined],
      ["row-level security", "insert into users values (100, 'c')", 403],
      ["a missing grant", "select * from salaries", undefined],
      ["a syntax error", "selec 1", undefined],
      ["a serialization failure", "do $$ begin raise serialization_failure; end $$", undefined],
    ])("%s", async (_, statement, status) => {
      await expectStatus(await rejectionOf(query(statement)), status);
    });

    test("a deadlock", async () => {
      const other = await connect(urlFor("postgres"));
      onTestFinished(() => other.end());
      await other.query(
        "set deadlock_timeout = '1min'; begin; update users set age = 1 where id = 2",
      );
      // The client takes row 1, waits until the other connection wants it, and then asks for row 2.
      const failure = rejectionOf(
        query(`do $$ begin
        update users set age = 1 where id = 1;
        while not exists (select from pg_locks where not granted) loop perform pg_sleep(0.01); end loop;
        update users set age = 1 where id = 2;
      end $$`),
      );
      const sleeping = "select from pg_stat_activity where wait_event = 'PgSleep'";
      await vi.waitUntil(async () => (await admin.query(sleeping)).rowCount, patience);
      await other.query("update users set age = 1 where id = 1");
      const error = await failure;
      expect(`${error.message} ${error.cause?.message}`).toContain("deadlock");
      await expectStatus(error, undefined);
    });

    test("a lost connection", async () => {
      const error = await rejectionOf(query("select pg_terminate_backend(pg_backend_pid())"));
      await expectStatus(error, undefined);
    });
  });

  test.each([
    ["a duplicate", () => prisma.users.create({ data: { id: 1, name: "a" } }), 409],
    ["a foreign key", () => prisma.users.create({ data: { id: 3, name: "c", parent: 99 } }), 409],
    ["a null", () => prisma.users.create({ data: { id: 3 } }), 400],
    ["a check", () => prisma.users.create({ data: { id: 3, name: "c", age: -1 } }), 400],
    ["row-level security", () => prisma.users.create({ data: { id: 100, name: "c" } }), 403],
    ["a malformed UUID", () => prisma.users.findFirst({ where: { token: "x" } }), 400],
    ["a malformed number", () => prisma.users.findUnique({ where: { id: Number("x") } }), 400],
    ["text for a number", () => prisma.users.findUnique({ where: { id: "x" } }), 400],
    ["a zero byte", () => prisma.users.findFirst({ where: { name: "\0" } }), 400],
    ["text that is too long", () => prisma.users.updateMany({ data: { code: "abc" } }), 400],
    ["a number out of range", () => prisma.users.findUnique({ where: { id: 3e9 } }), 400],
    ["a number beyond 64 bits", () => prisma.users.findUnique({ where: { id: 1e30 } }), 400],
    ["a missing row", () => prisma.users.findUniqueOrThrow({ where: { id: 9 } }), 404],
    [
      "a missing row to update",
      () => prisma.users.update({ where: { id: 9 }, data: { age: 1 } }),
      404,
    ],
  ])("Prisma's models: %s", async (_, query, status) => {
    await expectStatus(await rejectionOf(query()), status);
  });

  describe.each([
    ["Sequelize 6", sequelize6],
    ["Sequelize 7", sequelize7],
  ])("the models of %s", (_, sequelize) => {
    const name = { type: "TEXT", allowNull: false };
    const model = sequelize.define("users", { name }, { timestamps: false });

    test.each([
      ["a missing row", () => model.findByPk(9, { rejectOnEmpty: true }), 404],
      ["a null", () => model.create({ id: 3 }), 400],
      ["a null among many", () => model.bulkCreate([{ id: 3 }], { validate: true }), 400],
      ["a malformed id", () => model.findByPk("x"), 400],
      ["a malformed id to write", () => model.create({ id: "x", name: "c" }), 400],
      ["a duplicate", () => model.create({ id: 1, name: "a" }), 409],
    ])("%s", async (_, query, status) => {
      await expectStatus(await rejectionOf(query()), status);
    });
  });

  test("TypeORM's errors have their class's name, which only the bundler changes", async () => {
    const { name } = await rejectionOf(typeorm.manager.findOneByOrFail("users", { id: 9 }));
    expect(name === "EntityNotFoundError").toBe(build === "published");
  });

  test("a connection that is refused for a malformed setting", async () => {
    const connectionString = `${url}?options=-c%20timezone%3Dnowhere`;
    const error = await rejectionOf(new libraries.pg.Client(connectionString).connect());
    expect(error.code).toBe("22023");
    await expectStatus(error, undefined);

    const refused = new PrismaClient({ adapter: new PrismaPg({ connectionString }) });
    onTestFinished(() => refused.$disconnect());
    await expectStatus(await rejectionOf(refused.users.count()), undefined);
  });

  const em = () => mikro.em.fork();
  const flush = async (row) => {
    const manager = em();
    await manager.persist(manager.create("users", row)).flush();
  };

  test.each([
    ["TypeORM finds no row", () => typeorm.manager.findOneByOrFail("users", { id: 9 }), 404],
    [
      "Kysely finds no row",
      () => db.selectFrom("users").where("id", "=", 9).executeTakeFirstOrThrow(),
      404,
    ],
    ["MikroORM finds no row", () => em().findOneOrFail("users", 9), 404],
    ["MikroORM finds not exactly one", () => em().findOneOrFail("users", 9, { strict: true }), 404],
    ["MikroORM refuses a null by itself", () => flush({ id: 3 }), 400],
    ["MikroORM refuses a wrong type by itself", () => flush({ id: 3, name: 1 }), 400],
    ["MikroORM knows no such entity", () => em().findOneOrFail("pets", 9), undefined],
    ["Supabase finds no row", () => clients.Supabase("select from users where id = 9"), 404],
    ["Supabase finds several", () => clients.Supabase("select from users"), undefined],
  ])("%s", async (_, query, status) => {
    await expectStatus(await rejectionOf(query()), status);
  });
});

test.each([
  ["duplicate keys", "insert into users values (1, 'a')"],
  ["malformed ids", "select from users where token = 'x'"],
])("five %s leave the circuit closed", async (_, statement) => {
  onTestFinished(classifyErrors(databaseErrors));
  const service = asyncServiceWith(circuitBreaker, () => pool.query(statement));
  for (let call = 0; call < 5; call++) await rejectionOf(service.run());
  expect(circuitOf(service, "run").state).toBe("closed");
});

test("a retry inside a transaction hides the cause, and one around it does not", async () => {
  const client = await connect();
  onTestFinished(() => client.end());
  const conflict = () => client.query("do $$ begin raise serialization_failure; end $$");
  const inTransaction = (work) =>
    client
      .query("begin")
      .then(work)
      .finally(() => client.query("rollback"));
  const retried = (work) => asyncServiceWith(retry({ delay: 0 }), work).run();
  const inside = await rejectionOf(inTransaction(() => retried(conflict)));
  const around = await rejectionOf(retried(() => inTransaction(conflict)));
  expect([inside.code, around.code]).toEqual(["25P02", "40001"]);
});
