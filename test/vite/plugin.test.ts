// `test/compat/vite.test.ts` runs the plugin in Vite's templates.
import { SourceMap } from "node:module";
import { afterEach, expect, test, vi } from "vitest";
import { decorators } from "../../src/vite/index.js";

const DECORATED = "class A {\n  @mark m() {\n    return 42;\n  }\n}";

afterEach(() => vi.doUnmock("esbuild"));

test.each([
  "/app/a.ts",
  "/app/a.mts",
  "/app/a.cts",
  "/app/a.js",
  "/app/a.jsx",
  "/app/a.tsx",
  "/app/a.ts?worker_file&type=module",
  "/app/index.html?html-proxy&index=0.js",
  "/app/A.vue",
  "/app/A.vue?vue&type=script&setup=true&lang.ts",
])("decorators in %s are compiled", async (id) => {
  const { code } = await decorators().transform(DECORATED, id);
  const marked = [];
  new Function("mark", code)((_, { name }) => void marked.push(name));
  expect(marked).toEqual(["m"]);
});

test.each([
  ["/app/a.css", DECORATED],
  ["/app/a.json", DECORATED],
  ["/app/A.vue?vue&type=style&index=0&lang.css", DECORATED],
  ["/app/node_modules/a/index.js", DECORATED],
  ["/app/a.ts", "class A {}"],
  ["/app/a.ts", 'import "@scope/name";'],
])("%s is left alone when it holds %j", async (id, code) => {
  expect(await decorators().transform(code, id)).toBeUndefined();
});

test("an accessor with no decorator is compiled, and JSX is left to others", async () => {
  const { code } = await decorators().transform("class A { accessor n = <b />; }", "/a.jsx");
  expect(code).toMatch(/get n\(\)|__private/);
  expect(code).toContain("<b />");
});

test("the source map leads back to the line", async () => {
  const { code, map } = await decorators().transform(DECORATED, "/a.ts");
  const line = code.split("\n").findIndex((text) => text.includes("return 42"));
  expect(new SourceMap(JSON.parse(map)).findEntry(line, 4).originalLine).toBe(2);
});

test("workers get the plugin too", async () => {
  const { worker } = await decorators().config();
  const [plugin] = worker.plugins();
  expect((await plugin.transform(DECORATED, "/a.ts")).code).not.toContain("@mark");
});

test("a missing esbuild stops Vite at its start, and says what to install", async () => {
  vi.doMock("esbuild", () => Promise.reject(new Error("not found")));
  await expect(decorators().config()).rejects.toMatchObject({
    message: expect.stringContaining("npm install --save-dev esbuild"),
    cause: expect.any(Error),
  });
});

test("an old esbuild is refused, and a newer one is not", async () => {
  vi.doMock("esbuild", () => ({ version: "0.24.2" }));
  await expect(decorators().config()).rejects.toThrow("esbuild 0.25 or later, and found 0.24.2");
  for (const version of ["0.25.0", "1.0.0"]) {
    vi.doMock("esbuild", () => ({ version }));
    await expect(decorators().config()).resolves.toHaveProperty("worker");
  }
});

test.each([
  ["a decorated method", "class NotFound { @mark static of() { return new NotFound(); } }"],
  ["a decorated class", "@mark class NotFound { static of() { return new NotFound(); } }"],
  [
    "an expression",
    "const NotFound = class NotFound { @mark static of() { return new NotFound(); } };",
  ],
  [
    "a static field",
    "class NotFound { static one = new NotFound(); @mark static of() { return this.one; } }",
  ],
])("a class that names itself keeps its name: %s", async (_, source) => {
  const { code } = await decorators().transform(source, "/a.ts");
  const NotFound = new Function("mark", `${code}; return NotFound;`)(() => {});
  expect([NotFound.name, NotFound.of().constructor.name]).toEqual(["NotFound", "NotFound"]);
});

test("any other file has no name set by hand", async () => {
  expect((await decorators().transform(DECORATED, "/a.ts")).code).not.toContain('"A")');
});
