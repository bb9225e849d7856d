import { readdirSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { root, run } from "../support/processes.js";

const entries = ["index", "legacy", "vite"];
const entryFiles = entries.flatMap((entry) =>
  ["js", "js.map", "d.ts", "cjs", "cjs.map", "d.cts"].map((ending) => `dist/${entry}.${ending}`),
);
const moduleFiles = readdirSync(join(root, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts") && !path.startsWith("vite"))
  .flatMap((path) =>
    ["js", "js.map"].map((ending) => `dist/modules/${path.replace(/ts$/, ending)}`),
  );

test("the tarball holds only what users need, and publint and Are the Types Wrong accept it", async () => {
  // Without scripts, since a new build would pull the present one away from under the other tests.
  const folder = await mkdtemp(join(tmpdir(), "bedeck-pack-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const [{ filename, files }] = JSON.parse(
    await run("npm", ["pack", "--json", "--ignore-scripts", "--pack-destination", folder]),
  );
  expect(files.map(({ path }) => path).sort()).toEqual(
    ["LICENSE", "README.md", "package.json", ...entryFiles, ...moduleFiles].sort(),
  );
  expect(await run("npx", ["publint", "--strict", join(folder, filename)])).not.toMatch(
    /Errors|Warnings/,
  );
  const report = await run("npx", ["attw", "--no-definitely-typed", join(folder, filename)]);
  for (const text of ["No problems found", '"bedeck"', '"bedeck/legacy"', '"bedeck/vite"'])
    expect(report).toContain(text);
});
