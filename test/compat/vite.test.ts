import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { run } from "../support/processes.js";
import { ALL } from "./verdicts.js";
import { browse, documented, project, tool } from "./workspace.js";

const vite = tool("vite/bin/vite.js");
const loopback = ["--host", "127.0.0.1", "--port", "0"];

describe.each([
  ["vue-ts", "vue-tsc/bin/vue-tsc.js"],
  ["react-ts", "typescript-newest/bin/tsc"],
])("Vite's %s template, in Chromium", (template, typeChecker) => {
  let app;

  beforeAll(async () => {
    app = await project([]);
    await cp(tool(`create-vite/template-${template}`), app.cwd, { recursive: true });
    for (const fixture of ["suite.ts", "vite/", `${template}/`]) await app.copy(fixture, "src");
    // The manual's import and its plugin join the template's own.
    const manual = documented("vite.config.ts");
    const [importLine] = /^import .* "bedeck\/vite";\n/m.exec(manual);
    const [plugins] = /plugins: \[[^\]]*/.exec(manual);
    const config = await app.read("vite.config.ts");
    await app.write("vite.config.ts", importLine + config.replace("plugins: [", `${plugins}, `));
  });

  async function expectToWork(url) {
    const { page, errors } = await browse(url);
    const shown = () =>
      Promise.all(["#page", "#worker", "#component"].map((id) => page.textContent(id)));
    expect({ shown: await shown().catch(String), errors }).toEqual({
      shown: [ALL, ALL, "1,1"],
      errors: [],
    });
  }

  test("the dev server", async () => {
    await expectToWork(await app.serve(vite, ...loopback));
  });

  test("a build, with its type check", async () => {
    expect(await app.node(tool(typeChecker), "-b")).toBe("");
    await app.node(vite, "build");
    await expectToWork(await app.serve(vite, "preview", ...loopback));
  });
});

test.each([
  ["the manual's tsconfig", documented("tsconfig.json")],
  ["fields that are assigned", { compilerOptions: { useDefineForClassFields: false } }],
])("Vitest, with %s", async (_, tsconfig) => {
  const { write, node } = await project(["suite.ts"], ["vite.config.ts"]);
  await write("tsconfig.json", tsconfig);
  await write(
    "suite.test.ts",
    `import { expect, test } from "vitest";
    import { report } from "./suite.js";
    test("the suite", async () => expect(await report()).toBe("${ALL}"));`,
  );
  expect(await node(tool("vitest/vitest.mjs"), "run")).toMatch(/Tests +1 passed/);
});

test("installing bedeck brings no esbuild, and the plugin then says what to install", async () => {
  const cwd = await mkdtemp(join(tmpdir(), "bedeck-bare-"));
  onTestFinished(() => rm(cwd, { recursive: true }));
  await run("npm", ["install", "--prefix", cwd, "--offline", "--no-audit", tool("../bedeck.tgz")], {
    cwd,
  });
  const start = `require("bedeck/vite").decorators().config()`;
  await expect(run(process.execPath, ["-e", start], { cwd })).rejects.toThrow(
    'bedeck/vite needs esbuild, and could not load it. Run "npm install --save-dev esbuild@latest".',
  );
});
