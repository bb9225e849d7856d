import pg from "pg";
import { vi } from "vitest";
import { HOST, restart, startPostgres } from "../databases/servers.js";
import { patience } from "../redis/server.js";

/** A Postgres that takes queries, until the file's tests end. */
export async function readyPostgres() {
  const port = await startPostgres();
  const url = `postgres://postgres@${HOST}:${port}/postgres`;
  async function query(sql) {
    const client = new pg.Client(url);
    await client.connect();
    return (await client.query(sql).finally(() => client.end())).rows;
  }
  const untilReady = () => vi.waitFor(() => query("select 1"), patience);
  await untilReady();
  return { url, query, restart: () => restart(port).then(untilReady) };
}
