import { getRequestListener } from "@hono/node-server";
import { createContainer } from "bedeck";
import fc from "fast-check";
import { pino } from "pino";
import { expect, test } from "vitest";
import { createApp } from "../../examples/server/app.js";
import { Database } from "../../examples/server/database.js";
import { inParallel, listen } from "../support/processes.js";

const rights = { editor: ["notes:read", "notes:write"], reader: ["notes:read"], guest: [] };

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
