// Runs the middleware of docs/production.md as it is printed.
import { getRequestListener } from "@hono/node-server";
import { createContainer } from "bedeck";
import { transform } from "esbuild";
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { beforeEach, expect, test, vi } from "vitest";
import { blocksUnder } from "../package/markdown.js";
import { listen } from "../support/processes.js";

const samples = blocksUnder("docs/production.md", "A request's scope", "ts");
const source = `${samples.map(({ code }) => code).join("")} export { CurrentUser, requests };`;
const { code } = await transform(source.replace(/^(import type|declare) .*$/gm, ""), {
  loader: "ts",
  target: "es2022",
  format: "cjs",
});

class Session {}
let disposed = 0;
beforeEach(() => void (disposed = 0));

const scoped = { class: Session, lifetime: "scoped", dispose: () => disposed++ };
const given = {
  module: {},
  require: createRequire(import.meta.url),
  root: createContainer().provide(Session, scoped),
  logger: { child: () => ({}) },
  authenticate: (tenant) => ({ tenant }),
};
new Function(...Object.keys(given), code)(...Object.values(given));
const { app, onExpress, onFastify, CurrentUser, requests } = given.module.exports;

async function tenantsSeen(scope = requests.getStore().scope) {
  await setImmediate();
  scope.get(Session);
  return [requests.getStore().user.tenant, scope.get(CurrentUser).tenant];
}

const listeners = {
  Hono() {
    app.post("/", async (context) => context.json(await tenantsSeen(context.var.scope)));
    return getRequestListener(app.fetch);
  },
  Express: () => onExpress.post("/", async (_, response) => response.json(await tenantsSeen())),
  async Fastify() {
    await onFastify.post("/", () => tenantsSeen()).ready();
    return onFastify.routing;
  },
};

test.each(Object.keys(listeners))(
  "%s gives each request its own scope, and ends it",
  async (name) => {
    const url = await listen(await listeners[name]());
    const tenants = Array.from({ length: 20 }, (_, index) => `tenant-${index}`);
    const body = JSON.stringify({ text: "x".repeat(90_000) });
    const answers = await Promise.all(
      tenants.map(async (authorization) => {
        const headers = { authorization, "content-type": "application/json" };
        return (await fetch(url, { method: "POST", headers, body })).json();
      }),
    );
    expect(answers).toEqual(tenants.map((tenant) => [tenant, tenant]));
    await vi.waitFor(() => expect(disposed).toBe(tenants.length));
  },
);
