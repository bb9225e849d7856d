// The package holds the same code three times: as one ES module, one CommonJS file, and a module for each source file.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, run } from "../support/processes.js";

/** Runs a script in a new Node, with `load` as the given way of reaching the package. */
const runWith = ({ load, flags = [] }, script) =>
  run(process.execPath, [
    ...flags,
    "--enable-source-maps",
    "-e",
    `const load = async (name) => ${load}(name); (async () => { ${script} })()`,
  ]);

const builds = [
  { file: "dist/index.js", load: "import" },
  { file: "dist/index.cjs", load: "require" },
  { file: "dist/modules/index.js", load: "import", flags: ["--conditions=module"] },
];

test.each(builds)("$file is what its users get, from bedeck/legacy too", async (build) => {
  const script = `
    const all = await Promise.all(["./${build.file}", "bedeck", "bedeck/legacy"].map(load));
    console.log(new Set(all.map(({ TimeoutError }) => TimeoutError)).size);`;
  expect(await runWith(build, script)).toBe("1\n");
});

test.each(builds)("a stack trace from $file shows the line of the source", async (build) => {
  const script = `
    const context = { kind: "method", name: "load", addInitializer() {} };
    try { (await load("bedeck")).retry({ attempts: -1 })(async () => {}, context); } catch (error) { console.log(error.stack); }`;
  const frames = [...(await runWith(build, script)).matchAll(/(src\/[\w/-]+\.ts):(\d+):\d+/g)];
  const lines = frames.map(
    ([, file, line]) => readFileSync(join(root, file), "utf8").split("\n")[line - 1],
  );
  expect(lines[0]).toMatch(/throw |new \w*Error/);
  expect(frames.map(([, file]) => file)).toContain("src/resilience/retry.ts");
});

test.each(builds)("the map of $file holds the source, which is not shipped apart", ({ file }) => {
  const { sources, sourcesContent } = JSON.parse(readFileSync(join(root, `${file}.map`), "utf8"));
  expect(sources.length).toBeGreaterThan(0);
  expect(sourcesContent).toEqual(
    sources.map((source) => readFileSync(join(root, file, "..", source), "utf8")),
  );
});

// A server gets both when its own code is bundled, and a dependency that uses bedeck is not.
test("the modules and the single file have the same exports, and work together", async () => {
  const [split, single] = [
    await import("../../dist/modules/index.js"),
    await import("../../dist/index.js"),
  ];
  expect(Object.keys(split).sort()).toEqual(Object.keys(single).sort());
  expect(split.TimeoutError).not.toBe(single.TimeoutError);
  expect(new split.TimeoutError("A.b", 1)).toBeInstanceOf(single.TimeoutError);
  expect(
    () =>
      class {
        @split.memoize @single.requiresPermission("a") list() {}
      },
  ).toThrow("Put @requiresPermission above it");

  const Port = single.token("Port");
  class Server {
    @split.inject(Port) port;
    @split.memoize address() {}
  }
  single.defaultContainer.provide(Port, { value: 80 });
  const server = new Server();
  server.address();
  expect([server.port, single.cacheOf(server, "address").size]).toEqual([80, 1]);
});
