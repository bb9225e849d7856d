import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decorators } from "../support/decorators.js";
import { load, project, tool } from "./workspace.js";

/** Each bundles `entry.js` to `out/entry.js`, with its lazy chunks beside it. */
const bundlers = {
  async webpack({ cwd }) {
    const stats = await new Promise((resolve, reject) =>
      load("webpack")(
        {
          mode: "production",
          context: cwd,
          entry: { entry: "./entry.js" },
          output: { path: join(cwd, "out"), publicPath: "" },
        },
        (error, result) => (error ? reject(error) : resolve(result)),
      ),
    );
    expect(stats.toString("errors-warnings")).toBe("webpack compiled successfully");
  },

  async Rollup({ cwd }) {
    const bundle = await load("rollup").rollup({
      input: join(cwd, "entry.js"),
      plugins: [load("@rollup/plugin-node-resolve").nodeResolve()],
    });
    await bundle.write({ dir: join(cwd, "out") });
  },

  async Vite({ write, node }) {
    const rolldownOptions = { input: "entry.js", output: { entryFileNames: "entry.js" } };
    const config = {
      build: { outDir: "out", assetsDir: "", modulePreload: false, rolldownOptions },
    };
    await write("vite.config.js", `export default ${JSON.stringify(config)};`);
    await node(tool("vite/bin/vite.js"), "build");
  },
};

const decoratorNames = new Set(decorators.filter(({ custom }) => !custom).map(({ name }) => name));
const errorNames = Object.keys(load("bedeck")).filter((name) => name.endsWith("Error"));

/** A decorator or an error class passes its own name to the core, and no minifier changes a string. */
const namesIn = (code) =>
  [...decoratorNames, ...errorNames]
    .filter((name) => new RegExp(`\\(\\s*["\`]${name}["\`],`).test(code))
    .sort();

describe.each(Object.entries(bundlers))("%s", (name, bundle) => {
  test("a lazy chunk's decorators stay out of the entry, and nothing unused is kept", async () => {
    const app = await project(["lazy/"]);
    await bundle(app);
    // webpack splits a large lazy chunk in two.
    const files = (await readdir(join(app.cwd, "out"))).filter((file) => file !== "entry.js");
    const lazy = await Promise.all(files.map((file) => app.read(`out/${file}`)));
    expect(namesIn(await app.read("out/entry.js"))).toEqual(["retry"]);
    expect(namesIn(lazy.join())).toEqual([
      "TimeoutError",
      "ValidationError",
      "memoize",
      "timeout",
      "validate",
    ]);
  });

  test("an import that is not used adds nothing", async () => {
    const [plain, importing] = [await project([]), await project([])];
    await plain.write("entry.js", "console.log(1);");
    await importing.write("entry.js", 'import { memoize } from "bedeck"; console.log(1);');
    for (const app of [plain, importing]) await bundle(app);
    expect(await importing.read("out/entry.js")).toBe(await plain.read("out/entry.js"));
  });

  test("import, require and bedeck/legacy give one copy", async () => {
    const app = await project([]);
    // Rollup reads no CommonJS without a plugin.
    await app.write(
      name === "Rollup" ? "other.js" : "other.cjs",
      name === "Rollup"
        ? 'export * from "bedeck";'
        : 'exports.TimeoutError = require("bedeck").TimeoutError;',
    );
    await app.write(
      "entry.js",
      `import { TimeoutError } from "bedeck";
      import { TimeoutError as Legacy } from "bedeck/legacy";
      import { TimeoutError as Required } from "./other.${name === "Rollup" ? "js" : "cjs"}";
      console.log(new Set([TimeoutError, Legacy, Required]).size);`,
    );
    await bundle(app);
    expect(await app.node("out/entry.js")).toBe("1");
  });
});
