import { getRequestListener } from "@hono/node-server";
import {
  classifyErrors,
  createContainer,
  databaseErrors,
  resetAll,
  unguardedMethods,
} from "bedeck";
import fc from "fast-check";
import { pino } from "pino";
import { afterAll, afterEach, expect, test } from "vitest";
import { createApp } from "../../examples/server/app.js";
import { readConfig } from "../../examples/server/config.js";
import { createRoot, startRoot } from "../../examples/server/container.js";
import { Database, openDatabase } from "../../examples/server/database.js";
import { Notes } from "../../examples/server/notes.js";
import { inParallel, listen } from "../support/processes.js";

const rights = { editor: ["notes:read", "notes:write"], reader: ["notes:read"], guest: [] };

const pglite = await openDatabase(readConfig({}));
classifyErrors(databaseErrors);
afterEach(() => resetAll());
afterAll(() => pglite.close());

/** The service on an empty table, with its queries counted and its log kept. */
async function start(sessions, env) {
  await pglite.query("truncate notes");
  const [stats, lines] = [{ reads: 0, writes: 0 }, []];
  const counting = {
    query: (...args) => (stats.reads++, pglite.query(...args)),
    transaction: (work) => (stats.writes++, pglite.transaction(work)),
  };
  const log = pino({}, { write: (line) => lines.push(line) });
  const root = createRoot(readConfig({ ...env }), log).provide(Database, { value: counting });
  await startRoot(root);
  return { app: createApp(root, sessions), stats, lines };
}

/** An app with two tenants, whose tokens are such as "acme-editor". */
async function smallApp(env) {
  const sessions = new Map();
  for (const [tenant, plan] of Object.entries({ acme: "paid", globex: "free" }))
    for (const [role, permissions] of Object.entries(rights))
      sessions.set(`${tenant}-${role}`, { id: role, tenant, plan, permissions });
  const { app, ...rest } = await start(sessions, env);
  const send = (token, path, init) =>
    app.request(path, { ...init, headers: { authorization: `Bearer ${token}` } });
  return { send, ...rest };
}

test("only the limits are open to a stranger", async () => {
  expect(unguardedMethods(Notes)).toEqual(["limits"]);

  const { send } = await smallApp();
  const status = async (path, method) => (await send("stranger", path, { method })).status;
  expect(await (await send("stranger", "/limits")).json()).toEqual({ pageSize: 10 });
  expect([
    await status("/notes"),
    await status("/notes/1"),
    await status("/notes/1", "PUT"),
  ]).toEqual([401, 401, 401]);
});

test("a write drops every page of its tenant's list, and no other tenant's", async () => {
  const { send, stats } = await smallApp();
  const write = (tenant, id) =>
    send(`${tenant}-editor`, `/notes/${id}`, { method: "PUT", body: '{"text":"hello"}' });
  const ids = async (tenant, page) =>
    (await (await send(`${tenant}-reader`, `/notes?page=${page}`)).json())
      .map(({ id }) => id)
      .join();
  const lists = async () => [await ids("acme", 1), await ids("acme", 2), await ids("globex", 1)];
  for (let id = 2; id <= 12; id++) await write("acme", id);
  await write("globex", 99);

  const before = ["2,3,4,5,6,7,8,9,10,11", "12", "99"];
  expect([await lists(), await lists(), stats.reads]).toEqual([before, before, 3]);

  await write("acme", 1);
  expect([await lists(), stats.reads]).toEqual([["1,2,3,4,5,6,7,8,9,10", "11,12", "99"], 5]);
});

test("a cached page is still guarded, and a bad page number is refused", async () => {
  const { send } = await smallApp();
  const status = async (token, page) => (await send(token, `/notes?page=${page}`)).status;
  expect(await status("acme-reader", 1)).toBe(200);
  expect([await status("acme-guest", 1), await status("stranger", 1)]).toEqual([403, 401]);
  for (const page of ["0", "1.5", "last"]) expect(await status("acme-reader", page)).toBe(400);
});

test("several notes are written together or not at all, and a bad one is the caller's fault", async () => {
  const { send, lines } = await smallApp();
  const writeAll = async (...texts) => {
    const body = JSON.stringify(texts.map((text, id) => ({ id: String(id), text })));
    return (await send("acme-editor", "/notes", { method: "PUT", body })).status;
  };
  const texts = async () =>
    (await (await send("acme-reader", "/notes")).json()).map(({ text }) => text);
  expect([await texts(), await writeAll("a", "b"), await texts()]).toEqual([[], 204, ["a", "b"]]);
  // Only Postgres refuses a zero byte, after the first row. So many would open a circuit, if they counted.
  for (let count = 0; count < 6; count++) expect(await writeAll("c", "\0")).toBe(400);
  expect([await writeAll(), await writeAll("x".repeat(3e6)), await texts()]).toEqual([
    400,
    413,
    ["a", "b"],
  ]);
  expect(lines.filter((line) => JSON.parse(line).level > 30)).toEqual([]);
});

test("each tenant has its plan's rate, over all routes, and a refusal is no error", async () => {
  const { send, lines } = await smallApp({ FREE_RATE: "1", PAID_RATE: "3" });
  const paths = ["/notes", "/notes/1", "/notes", "/notes/1"];
  const refusals = async (token) =>
    (await Promise.all(paths.map((path) => send(token, path)))).filter(
      ({ status }) => status === 429,
    );
  const [paid, free] = [await refusals("acme-reader"), await refusals("globex-reader")];
  expect([paid.length, free.length, free[0].headers.get("retry-after")]).toEqual([1, 3, "1"]);
  expect(lines.filter((line) => JSON.parse(line).level > 30)).toEqual([]);
});

test("bad configuration and a missing provider are named at start-up", async () => {
  expect(() => readConfig({ PORT: "http", REDIS_URL: "cache:6379" })).toThrow(/PORT[^]*REDIS_URL/);
  await expect(startRoot(createContainer())).rejects.toThrow("Cache: nothing provides it");
});

test("5,000 interleaved requests of 50 tenants are each answered as their own", async () => {
  const sessions = new Map();
  const { app, stats, lines } = await start(sessions, { CACHE_TTL: "600000", FREE_RATE: "5000" });
  for (let number = 0; number < 50; number++) {
    const tenant = `tenant-${number}`;
    for (const [role, permissions] of Object.entries(rights))
      sessions.set(`hunter2-${role}-${tenant}`, {
        id: `${role} of ${tenant}`,
        tenant,
        plan: "free",
        permissions,
      });
    for (const id of ["1", "2"]) {
      const row = [tenant, id, `${tenant}/${id} first`, `editor of ${tenant}`];
      await pglite.query("insert into notes values ($1, $2, $3, $4)", row);
    }
  }
  const url = await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false }));

  async function send(role, tenant, id, draft) {
    const init = draft && { method: "PUT", body: JSON.stringify(draft) };
    const response = await fetch(`${url}/notes/${id}`, {
      ...init,
      headers: { authorization: `Bearer hunter2-${role}-${tenant}` },
    });
    return { status: response.status, body: await response.json().catch(() => undefined) };
  }

  const requests = fc.sample(
    fc.record({
      role: fc.constantFrom("editor", "editor", "reader", "reader", "guest", "stranger"),
      tenant: fc.noBias(fc.nat(49)).map((number) => `tenant-${number}`),
      id: fc.constantFrom("1", "1", "2", "2", "bad"),
      action: fc.constantFrom("read", "read", "read", "write", "write nothing"),
    }),
    5000,
  );
  const counts = { 200: 0, 204: 0, 400: 0, 401: 0, 403: 0 };
  await inParallel(requests.length, 100, async (index) => {
    const { role, tenant, id, action } = requests[index];
    const draft =
      action === "read"
        ? undefined
        : {
            text: action === "write" ? `${tenant}/${id} v${index}` : " ",
            sharePassword: "hunter2",
          };
    const { status, body } = await send(role, tenant, id, draft);

    let expected = draft ? 204 : 200;
    if (id === "bad" || action === "write nothing") expected = 400;
    if (!rights[role]?.includes(draft ? "notes:write" : "notes:read"))
      expected = rights[role] ? 403 : 401;
    expect(status).toBe(expected);
    if (status === 200)
      expect(body).toEqual({
        text: expect.stringMatching(`^${tenant}/${id} `),
        author: `editor of ${tenant}`,
      });
    else expect(JSON.stringify(body ?? "")).not.toMatch(/tenant-|hunter2/);
    counts[status]++;
  });

  expect(Math.min(...Object.values(counts))).toBeGreaterThan(100);
  expect(stats.writes).toBe(counts[204]);
  // Each of the 100 notes is loaded once, and again for each write: inside its transaction, and after.
  expect(stats.reads).toBeLessThanOrEqual(100 + 2 * stats.writes);
  const entries = lines.map((line) => JSON.parse(line));
  expect([entries.length, new Set(entries.map(({ requestId }) => requestId)).size]).toEqual([
    2 * 5000,
    5000,
  ]);
  expect(new Set(entries.map(({ level }) => level))).toEqual(new Set([30]));
  expect([
    lines.some((line) => line.includes("[redacted]")),
    lines.some((line) => line.includes("hunter2")),
  ]).toEqual([true, false]);

  for (const { tenant, id, ...note } of (await pglite.query("select * from notes")).rows)
    expect((await send("reader", tenant, id)).body).toEqual(note);
  expect((await send("reader", "tenant-0", "3")).status).toBe(404);
});
