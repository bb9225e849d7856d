import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { root } from "../support/processes.js";
import { documented, load, project, tool } from "./workspace.js";
import { ALL, NO_FIELDS, NO_FIELDS_OR_METADATA, NO_STATIC_FIELDS } from "./verdicts.js";

const SUITE = ["suite.ts", "main.ts"];

describe.each(["module", "commonjs"])("as a %s", (type) => {
  test.each([
    ["typescript-5.0", NO_FIELDS_OR_METADATA],
    ["typescript-5.2", NO_FIELDS],
    ["typescript", ALL],
    ["typescript-newest", ALL],
  ])("%s, on this Node and the newest", async (compiler, expected) => {
    const { write, node, exec } = await project(SUITE, ["tsconfig.json"]);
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
  const { exec, node } = await project(SUITE);
  await exec(tool(".bin/esbuild"), ...documented("esbuild").trim().split(" ").slice(1), ...flags);
  expect(await node("out.js")).toBe(ALL);
});

test.each([
  ["SWC", "@swc/core", ".swcrc", "2023-11", NO_STATIC_FIELDS],
  ["SWC", "@swc/core", ".swcrc", "2022-03", NO_FIELDS],
  ["Babel", "@babel/core", "babel.config.json", "2023-11", ALL],
])("%s (%s, %s) with %s", async (_, compiler, config, version, expected) => {
  const { cwd, write, node } = await project(SUITE);
  await write(config, documented(config).replace("2023-11", version));
  for (const file of SUITE) {
    const { code } = load(compiler).transformFileSync(join(cwd, file), {
      cwd,
      configFile: join(cwd, config),
    });
    await write(file.replace(".ts", ".js"), code);
  }
  expect(await node("main.js")).toBe(expected);
});

test.each([
  ["2023-05", ["unchecked", expect.stringContaining('Declare it with "accessor"')]],
  ["2023-11", ["refused"]],
])("Babel's %s checks a lone decorated field, or says that it cannot", async (version, lines) => {
  const { cwd, write, node } = await project([]);
  const configFile = join(cwd, "babel.config.json");
  await write("babel.config.json", documented("babel.config.json").replace("2023-11", version));
  const program = `import { range, validate } from "bedeck";
    console.warn = (error) => console.log(error.message);
    class Cart { @validate(range(1, 9)) size = 1; }
    new Cart();
    try { new Cart().size = 10; console.log("unchecked"); } catch { console.log("refused"); }`;
  const { code } = load("@babel/core").transformSync(program, {
    cwd,
    configFile,
    filename: "main.ts",
  });
  await write("main.js", code);
  expect((await node("main.js")).split("\n")).toEqual(lines);
});

test.each([
  ["bun", [], ALL],
  ["deno", ["run", "--sloppy-imports"], NO_FIELDS],
])("%s", async (runtime, args, expected) => {
  const { exec } = await project(SUITE, ["tsconfig.json"]);
  expect(await exec(tool(`.bin/${runtime}`), ...args, "main.ts")).toBe(expected);
});

test("Node runs TypeScript through tsx, and not by itself", async () => {
  const { exec, node, write } = await project(SUITE, ["tsconfig.json"]);
  expect(await node(...documented("tsx").trim().split(" ").slice(1))).toBe(ALL);
  await write("main.ts", "class A { @((method: unknown) => method) m() {} }");
  await expect(exec(tool("node-newest/bin/node"), "main.ts")).rejects.toThrow("SyntaxError");
});

test("experimentalDecorators fails with our message", async () => {
  const { node } = await project(["guarded.ts"], ["tsconfig.json"]);
  await node(tool("typescript/bin/tsc"), "--experimentalDecorators", "--noCheck");
  await expect(node("guarded.js")).rejects.toThrow(
    /@requiresPermission on open: it was not called as a standard decorator.*"experimentalDecorators"/,
  );
});

test.each(["typescript-5.2", "typescript", "typescript-newest"])(
  "the type tests pass under %s, with the barest settings",
  async (compiler) => {
    const { write, node } = await project([]);
    const files = (await readdir(join(root, "test"), { recursive: true })).filter((path) =>
      /^\w+\/(types|wrappers|settings)\.(test-d\.)?ts$/.test(path),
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
  const { write, exec, node } = await project([]);
  await write("package.json", {});
  await exec("npm", "install", "--prefer-offline", "--no-audit", `git+file://${root}`);
  expect(
    await node(
      "-p",
      "require.resolve('bedeck').startsWith(process.cwd()) && typeof require('bedeck').memoize",
    ),
  ).toBe("function");
});
