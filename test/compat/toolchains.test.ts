import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { listen, root, run } from "../support/processes.js";
import { createWorkspace, documented, quiet } from "./workspace.js";

const ALL = "12 passed";
const NO_FIELDS = "10 passed, plain fields refused, static fields refused";
const SUITE = ["suite.ts", "main.ts"];
let workspace, tool;

beforeAll(async () => {
  workspace = await createWorkspace();
  tool = workspace.tool;
});

afterAll(() => workspace?.remove());

describe.each(["module", "commonjs"])("as a %s", (type) => {
  test.each([
    ["typescript-5.0", "9 passed, plain fields refused, static fields refused, metadata refused"],
    ["typescript-5.2", NO_FIELDS],
    ["typescript", ALL],
    ["typescript-newest", ALL],
  ])("%s, on this Node and the newest", async (compiler, expected) => {
    const { write, node, exec } = await workspace.project(SUITE, ["tsconfig.json"]);
    await write("package.json", { type });
    // Old compilers cannot read the Node types that happen to be installed beside them.
    await node(tool(`${compiler}/bin/tsc`), "--typeRoots", "none");
    expect([await node("main.js"), await exec(tool("node-newest/bin/node"), "main.js")]).toEqual([
      expected,
      expected,
    ]);
  });
});

test.each([[[]], [["--minify"]]])("esbuild %j", async (flags) => {
  const { exec, node } = await workspace.project(SUITE);
  await exec(
    tool(".bin/esbuild"),
    ...(await documented("esbuild")).trim().split(" ").slice(1),
    ...flags,
  );
  expect(await node("out.js")).toBe(ALL);
});

test.each([
  ["SWC", "@swc/core", ".swcrc", "2023-11", "11 passed, static fields refused"],
  ["SWC", "@swc/core", ".swcrc", "2022-03", NO_FIELDS],
  ["Babel", "@babel/core", "babel.config.json", "2023-11", ALL],
])("%s (%s, %s) with %s", async (_, compiler, config, version, expected) => {
  const { cwd, write, node } = await workspace.project(SUITE);
  await write(config, (await documented(config)).replace("2023-11", version));
  for (const file of SUITE) {
    const { code } = workspace
      .require(compiler)
      .transformFileSync(join(cwd, file), { cwd, configFile: join(cwd, config) });
    await write(file.replace(".ts", ".js"), code);
  }
  expect(await node("main.js")).toBe(expected);
});

test.each([
  ["bun", [], ALL],
  ["deno", ["run", "--sloppy-imports"], NO_FIELDS],
])("%s", async (runtime, args, expected) => {
  const { exec } = await workspace.project(SUITE, ["tsconfig.json"]);
  expect(await exec(tool(`.bin/${runtime}`), ...args, "main.ts")).toBe(expected);
});

test("experimentalDecorators fails with our message", async () => {
  const { node } = await workspace.project(["guarded.ts"], ["tsconfig.json"]);
  await node(tool("typescript/bin/tsc"), "--experimentalDecorators", "--noCheck");
  await expect(node("guarded.js")).rejects.toThrow(
    '@requiresPermission on open: it was not called as a standard decorator. Turn off "experimentalDecorators"',
  );
});

describe("in Chromium", () => {
  async function clickThrough(url) {
    const executablePath = (await run("sh", ["-c", "command -v chromium"])).trim();
    const browser = await workspace
      .require("playwright-core")
      .chromium.launch({ executablePath, args: ["--disable-quic"] });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(url);
    await page.click("button");
    expect(await page.textContent("output")).toBe(ALL);
    return page;
  }

  test("a Vite 8 build", async () => {
    const { cwd, node } = await workspace.project(["vite/", "suite.ts"], ["vite.config.js"]);
    await node(tool("vite/bin/vite.js"), "build");
    const url = await listen(async ({ url: path }, response) => {
      response.setHeader("content-type", path.endsWith(".js") ? "text/javascript" : "text/html");
      response.end(await readFile(join(cwd, "dist", path)).catch(() => ""));
    });
    await clickThrough(`${url}/index.html`);
  });

  test("a Next.js build, on the server and in a client component", async () => {
    const { cwd, node } = await workspace.project(
      ["next/", "suite.ts", "guarded.ts"],
      [".babelrc"],
    );
    await node(tool("next/dist/bin/next"), "build");
    const server = spawn(
      process.execPath,
      [tool("next/dist/bin/next"), "start", "--hostname", "127.0.0.1", "--port", "0"],
      { cwd, env: { ...process.env, ...quiet } },
    );
    onTestFinished(() => server.kill() && once(server, "exit"));
    let output = "";
    server.stdout.on("data", (chunk) => (output += chunk));
    await expect.poll(() => output, { timeout: 60_000 }).toContain("Ready");
    const page = await clickThrough(/http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]);
    expect(await page.textContent("p")).toBe(`opened,403; ${ALL}`);
  });
});

test("Next.js as installed fails with our message", async () => {
  const { node } = await workspace.project(["next/", "next-as-installed/", "guarded.ts"]);
  await node("-e", "fs.rmSync('app/runner.tsx')");
  await expect(node(tool("next/dist/bin/next"), "build")).rejects.toThrow(
    /@requiresPermission.*: it was not called as a standard decorator/,
  );
});

test.each(["typescript-5.2", "typescript", "typescript-newest"])(
  "the type tests pass under %s, with the barest settings",
  async (compiler) => {
    const { write, node } = await workspace.project([]);
    const files = (await readdir(join(root, "test"), { recursive: true })).filter((path) =>
      /^\w+\/(types|wrappers)\.(test-d\.)?ts$/.test(path),
    );
    expect(files.length).toBeGreaterThan(8);
    for (const file of files) await write(file, await readFile(join(root, "test", file), "utf8"));
    const strictest = {
      strict: true,
      exactOptionalPropertyTypes: true,
      skipLibCheck: false,
      declaration: true,
      lib: ["ES2022"],
      types: [],
    };
    await write("tsconfig.json", {
      compilerOptions: { target: "ES2022", module: "NodeNext", ...strictest },
    });
    for (const type of ["module", "commonjs"]) {
      await write("package.json", { type });
      expect(await node(tool(`${compiler}/bin/tsc`))).toBe("");
    }
  },
);

test("installing from a git URL builds the package", async () => {
  const { write, exec, node } = await workspace.project([]);
  await write("package.json", {});
  await exec("npm", "install", "--prefer-offline", "--no-audit", `git+file://${root}`);
  expect(
    await node(
      "-p",
      "require.resolve('bedeck').startsWith(process.cwd()) && typeof require('bedeck').memoize",
    ),
  ).toBe("function");
});
