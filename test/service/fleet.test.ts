// The example server as its users run it: whole processes, on real servers and under load.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { patience, startRedis, stop } from "../redis/server.js";
import { root } from "../support/processes.js";
import { readyPostgres } from "./postgres.js";

const postgres = await readyPostgres();

function launch(env) {
  const child = spawn(process.execPath, ["--import", "tsx", "examples/server/main.ts"], {
    cwd: root,
    env: { ...process.env, PORT: "0", DATABASE_URL: "", REDIS_URL: "", ...env },
  });
  onTestFinished(() => stop(child));
  const server = { output: "", exitCode: once(child, "close").then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (server.output += chunk));
  return Object.assign(server, { terminate: () => (child.kill("SIGTERM"), server.exitCode) });
}

async function start(env) {
  const server = launch(env);
  const address = /http:\/\/127\.0\.0\.1:\d+(?=\/)/;
  await vi.waitFor(() => expect(server.output).toMatch(address), patience);
  const [url] = address.exec(server.output);
  server.send = async (path, body, token = "acme-editor", signal) => {
    const init = body && { method: "PUT", body: JSON.stringify(body) };
    const response = await fetch(url + path, {
      ...init,
      signal,
      headers: { authorization: `Bearer ${token}` },
    });
    return { status: response.status, body: await response.json().catch(() => undefined) };
  };
  return server;
}

/** Sends a request whose query waits until `blocker` ends. */
async function heldByLock(send) {
  const blocker = new pg.Client(postgres.url);
  await blocker.connect();
  await blocker.query("begin; lock table notes");
  const response = send();
  await vi.waitUntil(
    async () => (await postgres.query("select 1 from pg_locks where not granted")).length,
    patience,
  );
  return { blocker, response };
}

test("with no set-up it keeps a note, and exits with 0", async () => {
  const server = await start({});
  expect((await server.send("/notes/1", { text: "hello" })).status).toBe(204);
  expect((await server.send("/notes/1")).body).toEqual({ text: "hello", author: "1" });
  expect(await server.terminate()).toBe(0);
});

test.each([
  [{ FREE_RATE: "many" }, "FREE_RATE"],
  [{ DATABASE_URL: postgres.url.replace(/postgres$/, "missing") }, '"missing" does not exist'],
])("%j stops it at start-up", async (env, words) => {
  const server = launch(env);
  expect([await server.exitCode, server.output]).toEqual([1, expect.stringContaining(words)]);
});

test("two processes outlive Redis, a restart of Postgres and a deploy, and lose and leak nothing", async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const env = { DATABASE_URL: postgres.url, REDIS_URL: redis.url, CACHE_TTL: "600000" };
  const servers = await Promise.all([start(env), start(env)]);
  const everyServer = [...servers];
  await postgres.query(
    "insert into notes select 'globex', id, 'globex', '2' from generate_series(0, 7) id",
  );

  // Each writer has two notes, which it raises together. A request that fails has no status.
  const acknowledged = [0, 0, 0, 0];
  const [wrong, counts] = [[], { acknowledged: 0, failed: 0, read: 0 }];
  let [turn, isOver] = [0, false];
  const send = (...args) => servers[turn++ % 2].send(...args).catch(() => ({}));
  const idsOf = (writer) => [2 * writer, 2 * writer + 1].map(String);

  async function write(writer) {
    for (let version = 1; !isOver; version++) {
      const { status } = await send(
        "/notes",
        idsOf(writer).map((id) => ({ id, text: `acme ${version}` })),
      );
      if (status === 204) acknowledged[writer] = version;
      counts[status === 204 ? "acknowledged" : "failed"]++;
      await sleep(20);
    }
  }
  async function read(token, tenant) {
    for (let count = 0; !isOver; count++) {
      const { status, body } = await send(
        count % 3 ? `/notes/${count % 8}` : "/notes",
        undefined,
        token,
      );
      const notes = status === 200 ? [body].flat() : [];
      const isTorn =
        notes.length === 8 && notes.some(({ text }, id) => text !== notes[id ^ 1].text);
      if (isTorn || notes.some(({ text }) => !text.startsWith(tenant))) wrong.push(body);
      counts.read += notes.length;
      await sleep(10);
    }
  }
  const traffic = Promise.all([
    ...[0, 1, 2, 3].map(write),
    ...[1, 2].flatMap(() => [read("acme-editor", "acme"), read("globex-reader", "globex")]),
  ]);
  const untilWritten = (more) => {
    const goal = counts.acknowledged + more;
    return vi.waitUntil(() => counts.acknowledged >= goal, patience);
  };

  await untilWritten(100);
  await redis.stop();
  await untilWritten(20);
  await redis.start();
  await untilWritten(100);
  await postgres.restart();
  await untilWritten(100);
  expect(await servers[0].terminate()).toBe(0);
  everyServer.push((servers[0] = await start(env)));
  await untilWritten(100);
  isOver = true;
  await traffic;

  expect(wrong).toEqual([]);
  expect(Math.min(counts.failed, counts.read)).toBeGreaterThan(0);
  const stored = await postgres.query(
    "select id, text, author from notes where tenant = 'acme' order by id",
  );
  expect(
    stored.filter(({ id, text }) => Number(text.split(" ")[1]) < acknowledged[id >> 1]),
  ).toEqual([]);
  for (const server of servers) {
    await vi.waitFor(
      async () => expect((await server.send("/notes")).body).toEqual(stored),
      patience,
    );
  }
  expect(await redis.cli("keys", "*notes.page*")).toContain("acme");

  // Only the connections' own warnings belong to no request.
  const lines = everyServer.flatMap(({ output }) => output.trim().split("\n"));
  expect(
    lines.filter((line) => !/^curl|"requestId":|"msg":"(Redis|Postgres): /.test(line)),
  ).toEqual([]);
  await redis.stop();
  expect(await Promise.all(servers.map((server) => server.terminate()))).toEqual([0, 0]);
});

test.each([
  ["a request", (server) => server.send("/notes/100", { text: "late" }), 204],
  ["a background refresh", (server) => server.send("/notes/100"), 200],
])("on SIGTERM it finishes %s, while Redis is down", async (_, begin, status) => {
  const redis = await startRedis();
  await redis.stop();
  const env = {
    DATABASE_URL: postgres.url,
    REDIS_URL: redis.url,
    CACHE_TTL: "1",
    DATABASE_TIMEOUT: "60000",
  };
  const server = await start(env);
  await server.send("/notes/100", { text: "early" });
  await server.send("/notes/100");

  const { blocker, response } = await heldByLock(() => begin(server));
  const exitCode = server.terminate();
  await vi.waitFor(() => expect(server.send("/limits")).rejects.toThrow("fetch failed"), patience);
  expect(await Promise.race([exitCode, sleep(300, "still running")])).toBe("still running");

  await blocker.end();
  expect([(await response).status, await exitCode]).toEqual([status, 0]);
  expect(server.output).not.toContain('"level":50');
});

test("on SIGTERM it finishes a write whose client has left, and the others see it", async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const env = { DATABASE_URL: postgres.url, REDIS_URL: redis.url, CACHE_TTL: "600000" };
  const [leaving, staying] = await Promise.all([
    start({ ...env, DATABASE_TIMEOUT: "60000" }),
    start(env),
  ]);
  const text = async () => (await staying.send("/notes/200")).body.text;
  await staying.send("/notes/200", { text: "early" });
  expect(await text()).toBe("early");

  const client = new AbortController();
  const { blocker, response } = await heldByLock(() =>
    leaving.send("/notes/200", { text: "late" }, undefined, client.signal),
  );
  client.abort();
  await expect(response).rejects.toThrow("aborted");
  const exitCode = leaving.terminate();
  expect(await Promise.race([exitCode, sleep(300, "still running")])).toBe("still running");
  await blocker.end();
  expect(await exitCode).toBe(0);
  expect(leaving.output).not.toContain("Connection is closed");
  await vi.waitFor(async () => expect(await text()).toBe("late"), patience);
});
