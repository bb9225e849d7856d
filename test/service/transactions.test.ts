// The recipe for transactions on a real Postgres with a pool of two, and then without each of its parts.
import { batch, cached, cacheTag, concurrency, debounce, invalidates, memoize } from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import * as recipe from "../../examples/recipes/transactional.js";
import { deferred, fail } from "../support/helpers.js";
import { readyPostgres } from "./postgres.js";

const postgres = await readyPostgres();
let tables = 0;

/** Each row has a version. Writes that will be rolled back make it negative. */
async function setUp(changes = {}) {
  const { transactional, currentConnection, inTransaction, untilCommit } = {
    ...recipe,
    ...changes,
  };
  const partitionOf = (name) =>
    changes.unpartitioned === name ? () => "all" : recipe.byTransaction;
  const table = `rows_${++tables}`;
  await postgres.query(
    `create table ${table} as select id, 0 as version from generate_series(0, 1) id`,
  );
  const pool = new pg.Pool({
    connectionString: postgres.url,
    max: 2,
    connectionTimeoutMillis: changes.patience ?? 30_000,
  });
  onTestFinished(() => pool.end());
  const query = async (...args) => (await (currentConnection() ?? pool).query(...args)).rows;
  const select = async (id) =>
    (await query(`select version from ${table} where id = $1`, [id]))[0].version;
  const store = new Map();
  const rowTag = cacheTag(table, { store });
  const caching = { ttl: 600_000, tags: (id) => [rowTag(id)], bypass: inTransaction };

  class Rows {
    db = {
      async transaction(work) {
        const client = await pool.connect();
        await client.query("begin");
        try {
          const result = await work(client);
          await client.query("commit");
          return result;
        } catch (error) {
          await client.query("rollback");
          throw error;
        } finally {
          client.release();
        }
      },
    };
    @memoize(caching) async memoized(id) {
      return select(id);
    }
    @cached({ ...caching, store, namespace: table }) async cached(id) {
      return select(id);
    }
    @batch({ wait: 2, partition: partitionOf("batch") }) async many(ids) {
      const versions = [];
      for (const id of ids) versions.push(await select(id));
      return versions;
    }
    @debounce(2, { maxWait: 4, partition: partitionOf("debounce") }) async all() {
      return [await select(0), await select(1)];
    }
    @concurrency(1, { partition: partitionOf("concurrency") }) async queued(id) {
      return select(id);
    }
    @transactional
    @invalidates((id) => untilCommit(rowTag(id)))
    async set(id, version) {
      await query(`update ${table} set version = $2 where id = $1`, [id, version]);
    }
    @transactional async inside(work) {
      return work();
    }
  }
  const rows = new Rows();
  const readers = {
    memoize: (id) => rows.memoized(id),
    cached: (id) => rows.cached(id),
    batch: async (id) => (await rows.many([id]))[0],
    debounce: async (id) => (await rows.all())[id],
    concurrency: (id) => rows.queued(id),
  };
  return { rows, readers };
}

/** Two writers, each with a row of its own, under steady readers. Gives the kinds of fault that were seen. */
async function faultsUnderTraffic(changes, through, rounds) {
  const { rows, readers } = await setUp(changes);
  const reads = through ? [readers[through]] : Object.values(readers);
  const [faults, committed, counts] = [new Set(), [0, 0], { reads: 0 }];
  const noteStarvation = (error) =>
    /timeout/.test(error.message) ? faults.add("deadlock") : fail(error);
  const rollback = new Error("rollback");

  async function write(id) {
    for (let version = 1; version <= rounds && faults.size === 0; version++) {
      const written = version % 3 === 0 ? -version : version;
      const transaction = rows.inside(async () => {
        await rows.set(id, written);
        await sleep(3);
        for (const read of reads)
          if ((await read(id)) !== written) faults.add("lost its own write");
        await sleep(3);
        if (written < 0) throw rollback;
      });
      await transaction.then(
        () => (committed[id] = version),
        (error) => error === rollback || noteStarvation(error),
      );
      await sleep(3 + 4 * id);
    }
  }

  let isOver = false;
  async function keepReading(read, id) {
    while (!isOver) {
      const floor = committed[id];
      const version = await read(id).catch(noteStarvation);
      if (version < 0) faults.add("uncommitted");
      else if (version < floor) faults.add("stale");
      counts.reads++;
      await sleep(1);
    }
  }

  const reading = reads.flatMap((read) => [0, 1].map((id) => keepReading(read, id)));
  await Promise.all([0, 1].map(write)).finally(() => (isOver = true));
  await Promise.all(reading);
  return { faults: [...faults], ...counts };
}

test("no reader gets an uncommitted row or stays stale, and nothing deadlocks", async () => {
  const { faults, reads } = await faultsUnderTraffic({}, undefined, 120);
  expect(faults).toEqual([]);
  expect(reads).toBeGreaterThan(1000);
});

const wrongRow = /uncommitted|lost its own write|deadlock/;

test.each(
  [
    ["bypass", { inTransaction: () => false }, "memoize", wrongRow],
    ["bypass", { inTransaction: () => false }, "cached", wrongRow],
    ["the second invalidation", { untilCommit: (...tags) => tags }, "memoize", /stale/],
    ["the second invalidation", { untilCommit: (...tags) => tags }, "cached", /stale/],
    ["a partition", { unpartitioned: "batch" }, "batch", wrongRow],
    ["a partition", { unpartitioned: "debounce" }, "debounce", wrongRow],
    ["a partition", { unpartitioned: "concurrency" }, "concurrency", /deadlock/],
  ].map(([part, changes, through, fault]) => [part, through, changes, fault]),
)("without %s, reads through @%s go wrong", async (_, through, changes, fault) => {
  const { faults } = await faultsUnderTraffic({ ...changes, patience: 500 }, through, 1000);
  expect(faults.join()).toMatch(fault);
});

/** What a transaction's leftover work reads, while the next transaction has the same connection. */
async function readByLeftover(changes, enter = (work) => work()) {
  const { rows, readers } = await setUp(changes);
  const hasWritten = deferred();
  let leftover;
  await rows.inside(() =>
    enter(() => void (leftover = hasWritten.promise.then(() => readers.memoize(0)))),
  );
  return rows.inside(async () => {
    await rows.set(0, -1);
    hasWritten.resolve();
    return leftover;
  });
}

test("work that outlives its transaction is outside it, and would otherwise read another's rows", async () => {
  expect(await readByLeftover({})).toBe(0);

  const stillInside = new AsyncLocalStorage();
  const currentConnection = () => stillInside.getStore() ?? recipe.currentConnection();
  const enter = (work) => stillInside.run(recipe.currentConnection(), work);
  expect(await readByLeftover({ currentConnection }, enter)).toBe(-1);
});
