import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { blocksUnder, sample } from "../package/markdown.js";
import { freePort } from "../redis/server.js";
import { load, project } from "./workspace.js";

const [permissions, orders, prices] = blocksUnder("docs/frameworks.md", "NestJS", "ts legacy");

async function withTsc({ tsc }) {
  expect(await tsc()).toBe("");
}

async function withLooseTsc(app) {
  const strict = await app.read("tsconfig.json");
  const loose = strict.replace('"strict": true', '"strict": false, "strictNullChecks": true');
  await app.write("tsconfig.json", loose);
  await withTsc(app);
}

async function withSwc({ cwd, write }) {
  const options = JSON.parse(sample("docs/legacy.md", "SWC", "json"));
  options.jsc.transform.decoratorMetadata = true;
  for (const file of (await readdir(cwd)).filter((name) => name.endsWith(".ts"))) {
    const { code } = load("@swc/core").transformFileSync(join(cwd, file), options);
    await write(`dist/${file.replace(".ts", ".js")}`, code);
  }
}

describe.each([
  ["tsc", "module", withTsc],
  ["tsc without strict", "commonjs", withLooseTsc],
  ["SWC", "module", withSwc],
])("built by %s, as a %s", (_, type, build) => {
  let server;
  beforeAll(async () => {
    const app = await project(["nest/"], {
      "package.json": { type },
      "permissions.ts": permissions.code,
      "orders.ts": orders.code,
    });
    await build(app);
    server = await app.serve("dist/main.js");
  });
  afterAll(() => server?.stop());

  const request = (path, headers, init) => fetch(`${server.url}/${path}`, { headers, ...init });
  const status = async (...args) => (await request(...args)).status;
  const as = (permissions, role = "none") => ({ "x-permissions": permissions, "x-role": role });

  test.each(["above", "below", "between", "applied-first", "applied-last", "composed", "nested"])(
    "the route, Nest's guard, its metadata and our guard all hold: %s",
    async (name) => {
      const path = `stacks/${name}`;
      expect(await (await request(path, as("read", "admin"))).text()).toBe(name);
      expect({
        byNest: await status(path, as("read")),
        noUser: await status(path, as("", "admin")),
        noPermission: await status(path, as("write", "admin")),
      }).toEqual({ byNest: 403, noUser: 401, noPermission: 403 });
    },
  );

  test("a controller's own guard sees the metadata of a decorated handler", async () => {
    expect([await status("echo/secret"), await status("echo/secret", as("", "admin"))]).toEqual([
      403, 200,
    ]);
  });

  test("parameter decorators, pipes and constructor injection are intact", async () => {
    const headers = { "x-note": "noted", "content-type": "application/json" };
    const response = await request("echo/7?name=Ada", headers, { method: "POST", body: '{"a":1}' });
    expect(await response.json()).toEqual({
      id: 7,
      greeting: "Hello, Ada",
      note: "noted",
      body: { a: 1 },
    });
  });

  test("invalid input is a 400, and a call over the limit a 429", async () => {
    expect([
      await status("echo/10", {}, { method: "POST" }),
      await status("echo/limited"),
      await status("echo/limited"),
    ]).toEqual([400, 200, 429]);
  });

  test("settings and a tag's store come from providers", async () => {
    const count = async () => (await request("stock")).json();
    const order = (plan) => status(`stock/${plan}`, {}, { method: "POST" });
    expect([await count(), await count(), await order("free"), await count()]).toEqual([
      5, 5, 201, 10,
    ]);
    expect([await order("free"), await count()]).toEqual([429, 10]);
    expect([await order("paid"), await order("paid")]).toEqual([201, 201]);
  });

  test.each(["slow", "broken"])("the server's own fault is a bare 500: %s", async (name) => {
    expect(await (await request(`echo/${name}`)).json()).toEqual({
      statusCode: 500,
      message: "Internal server error",
    });
  });

  test.each([
    ["own", "Hello, Ada"],
    ["inherited/7", '{"id":7}'],
  ])("@eachMethod adds our guard to a route, and keeps Nest's: %s", async (name, body) => {
    const path = `child/${name}`;
    expect(await (await request(path, as("read", "admin"))).text()).toBe(body);
    expect({
      byNest: await status(path, as("read")),
      noUser: await status(path, as("", "admin")),
      noPermission: await status(path, as("other", "admin")),
    }).toEqual({ byNest: 403, noUser: 401, noPermission: 403 });
  });

  test("@eachMethod keeps a parent's guard, takes Nest's decorators, and changes no parent", async () => {
    expect({
      childNeedsBoth: await status("child/ours", as("read")),
      childHasBoth: await status("child/ours", as("read,write")),
      byNestNeedsRole: await status("by-nest/ours", as("write")),
      byNestHasRole: await status("by-nest/ours", as("write", "admin")),
      parent: await status("parent/ours", as("write")),
    }).toEqual({
      childNeedsBoth: 403,
      childHasBoth: 200,
      byNestNeedsRole: 403,
      byNestHasRole: 200,
      parent: 200,
    });
  });

  test("unguardedMethods sees our guards, a parent's too, and not Nest's", async () => {
    expect(await (await request("child/unguarded")).json()).toEqual([
      ["inherited"],
      ["unguarded"],
      ["inherited"],
    ]);
  });

  test("the manual's controller judges each of many concurrent users", async () => {
    const cases = [
      ["orders/1", "orders:read", 200],
      ["orders/1", "", 401],
      ["orders/1", "other", 403],
      ["orders/0", "orders:read", 400],
    ];
    const all = Array.from({ length: 10 }, () => cases).flat();
    expect(await Promise.all(all.map(([path, user]) => status(path, as(user))))).toEqual(
      all.map(([, , expected]) => expected),
    );
  });
});

describe("the manual's interceptor, on three transports", () => {
  let server;
  beforeAll(async () => {
    const app = await project(["nest/tsconfig.json", "nest-transports/"], {
      "package.json": { type: "module" },
      "permissions.ts": permissions.code,
      "orders.ts": orders.code,
      "prices.ts": prices.code,
    });
    await withTsc(app);
    server = await app.serve("dist/main.js", await freePort());
  });
  afterAll(() => server?.stop());

  const request = (path, user = "", init = {}) =>
    fetch(`${server.url}/${path}`, {
      headers: { "x-permissions": user, "content-type": "application/json" },
      ...init,
    });
  const text = async (...args) => (await request(...args)).text();

  test("HTTP has the request's user", async () => {
    const responses = await Promise.all(
      ["orders:read", "other", ""].map((user) => request("orders/1", user)),
    );
    expect(responses.map(({ status }) => status)).toEqual([200, 403, 401]);
  });

  test("GraphQL has the request's user", async () => {
    const query = { method: "POST", body: JSON.stringify({ query: "{ order(id: 7) }" }) };
    const answers = await Promise.all(
      ["orders:read", "other", ""].map((user) => text("graphql", user, query)),
    );
    expect(answers).toEqual(
      ['"order":7', "(forbidden)", "(unauthenticated)"].map((part) =>
        expect.stringContaining(part),
      ),
    );
  });

  test("a TCP message has no user, whatever it says", async () => {
    const message = JSON.stringify({ user: { permissions: ["orders:read"] } });
    expect(await text(`send?${new URLSearchParams({ message })}`)).toBe("unauthenticated");
  });

  test("@cached keeps an Observable's value in an injected store", async () => {
    expect([await text("quote"), await text("quote")]).toEqual(["1", "1"]);
  });

  test("a hand-written wrapper under @eachMethod keeps routes, listeners and jobs", async () => {
    expect(await text("jobs")).toBe('[1,"yearly"]');
  });
});

test("applyDecorators puts its last decorator on top, and the order check holds inside it", async () => {
  const { node } = await project([]);
  const apply = (decorators) =>
    node(
      "--input-type=module",
      "-e",
      `import { applyDecorators } from "@nestjs/common";
      import { memoize, requiresPermission } from "bedeck/legacy";
      class Roles { list() {} }
      const descriptor = Object.getOwnPropertyDescriptor(Roles.prototype, "list");
      applyDecorators(${decorators})(Roles.prototype, "list", descriptor);`,
    );
  expect(await apply('memoize, requiresPermission("a")')).toBe("");
  await expect(apply('requiresPermission("a"), memoize')).rejects.toThrow(
    "Put @requiresPermission above it",
  );
});
