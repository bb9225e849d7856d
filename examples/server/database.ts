import { token } from "bedeck";
import type { Logger } from "pino";
import { currentConnection } from "../recipes/transactional.js";
import type { Config } from "./config.js";

interface Connection {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
}

/** What PGlite has as it is, and a pool of pg is made to have. */
interface Driver extends Connection {
  transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export const Database = token<Driver>("Database");
export type Database = Driver;

/** Sends a query on the connection of the present transaction, if there is one. */
export async function query<Row>(db: Database, sql: string, ...values: unknown[]) {
  const connection = (currentConnection() as Connection | undefined) ?? db;
  return (await connection.query(sql, values)).rows as Row[];
}

export async function openDatabase(config: Config, log: Logger): Promise<Database> {
  const db = config.DATABASE_URL ? await openPool(config, log) : await openPglite();
  await db.transaction(async (connection) => {
    // Two copies that start at once take turns. "if not exists" alone can still clash.
    await connection.query("select pg_advisory_xact_lock(1)");
    await connection.query(`create table if not exists notes (
      tenant text, id text, text text not null, author text not null, primary key (tenant, id))`);
  });
  return db;
}

async function openPglite(): Promise<Driver> {
  const { PGlite } = await import("@electric-sql/pglite");
  return PGlite.create();
}

async function openPool(config: Config, log: Logger): Promise<Driver> {
  const { Pool } = await import("pg");
  const pool = new Pool({
    connectionString: config.DATABASE_URL,
    connectionTimeoutMillis: config.DATABASE_TIMEOUT,
    query_timeout: config.DATABASE_TIMEOUT,
  });
  // Without these listeners, a connection that breaks ends the process. One in use fails its query.
  pool.on("error", (error) => log.warn(`Postgres: ${error.message}`));
  pool.on("connect", (client) => client.on("error", () => {}));

  return {
    query: (sql, values) => pool.query(sql, values),
    async transaction(work) {
      const client = await pool.connect();
      try {
        await client.query("begin");
        const result = await work(client);
        await client.query("commit");
        client.release();
        return result;
      } catch (error) {
        // Closing the connection rolls back, even if it is broken or still busy.
        client.release(true);
        throw error;
      }
    },
    close: () => pool.end(),
  };
}
