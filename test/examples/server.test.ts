import { getRequestListener } from "@hono/node-server";
import { createContainer, resetAll, unguardedMethods } from "bedeck";
import fc from "fast-check";
import { pino } from "pino";
import { afterEach, expect, test } from "vitest";
import { createApp } from "../../examples/server/app.js";
import { Database } from "../../examples/server/database.js";
import { Notes } from "../../examples/server/notes.js";
import { inParallel, listen } from "../support/processes.js";

const rights = { editor: ["notes:read", "notes:write"], reader: ["notes:read"], guest: [] };

afterEach(() => resetAll());

/** An app with two tenants, whose tokens are such as "acme-editor". */
function smallApp() {
  const root = createContainer();
  const sessions = new Map();
  for (const tenant of ["acme", "globex"])
    for (const [role, permissions] of Object.entries(rights))
      sessions.set(`${tenant}-${role}`, { id: role, tenant, permissions });
  const app = createApp(root, sessions, pino({ level: "silent" }));
  const send = (token, path, init) =>
    app.request(path, { ...init, headers: { authorization: `Bearer ${token}` } });
  return { send, stats: root.get(Database).stats };
}

test("only the limits are open to a stranger", async () => {
  expect(unguardedMethods(Notes)).toEqual(["limits"]);

  const { send } = smallApp();
  const status = async (path, method) => (await send("stranger", path, { method })).status;
  expect(await (await send("stranger", "/limits")).json()).toEqual({ pageSize: 10 });
  expect([
    await status("/notes"),
    await status("/notes/1"),
    await status("/notes/1", "PUT"),
  ]).toEqual([401, 401, 401]);
});

test("a write drops every page of its tenant's list, and no other tenant's", async () => {
  const { send, stats } = smallApp();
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
  const { send } = smallApp();
  const status = async (token, page) => (await send(token, `/notes?page=${page}`)).status;
  expect(await status("acme-reader", 1)).toBe(200);
  expect([await status("acme-guest", 1), await status("stranger", 1)]).toEqual([403, 401]);
  for (const page of ["0", "1.5", "last"]) expect(await status("acme-reader", page)).toBe(400);
});

test("5,000 interleaved requests of 50 tenants are each answered as their own", async () => {
  const root = createContainer();
  const { rows, stats } = root.get(Database);
  const sessions = new Map();
  for (let number = 0; number < 50; number++) {
    const tenant = `tenant-${number}`;
    for (const [role, permissions] of Object.entries(rights))
      sessions.set(`hunter2-${role}-${tenant}`, {
        id: `${role} of ${tenant}`,
        tenant,
        permissions,
      });
    for (const id of ["1", "2"])
      rows.set(JSON.stringify([tenant, id]), {
        text: `${tenant}/${id} first`,
        author: `editor of ${tenant}`,
      });
  }
  const lines = [];
  const app = createApp(root, sessions, pino({}, { write: (line) => lines.push(line) }));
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
  expect([stats.writes, stats.opened, stats.closed]).toEqual([counts[204], 5000, 5000]);
  // Each of the 100 notes is loaded once, and at most once more for each write.
  expect(stats.reads).toBeLessThanOrEqual(100 + stats.writes);
  expect(lines).toHaveLength(2 * 5000 + counts[401] + counts[403]);
  expect([
    lines.some((line) => line.includes("[redacted]")),
    lines.some((line) => line.includes("hunter2")),
  ]).toEqual([true, false]);

  for (const [key, note] of rows)
    expect((await send("reader", ...JSON.parse(key))).body).toEqual(note);
  expect((await send("reader", "tenant-0", "3")).status).toBe(404);
});
