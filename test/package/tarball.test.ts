import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { run } from "../support/processes.js";

test("the tarball holds only what users need, and publint and Are the Types Wrong accept it", async () => {
  // Without scripts, since a new build would pull the present one away from under the other tests.
  const folder = await mkdtemp(join(tmpdir(), "bedeck-pack-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const [{ filename, files }] = JSON.parse(
    await run("npm", ["pack", "--json", "--ignore-scripts", "--pack-destination", folder]),
  );
  expect(files.map(({ path }) => path).sort()).toEqual([
    "LICENSE",
    "README.md",
    "dist/index.cjs",
    "dist/index.d.cts",
    "dist/index.d.ts",
    "dist/index.js",
    "dist/legacy.cjs",
    "dist/legacy.d.cts",
    "dist/legacy.d.ts",
    "dist/legacy.js",
    "package.json",
  ]);
  expect(await run("npx", ["publint", "--strict", join(folder, filename)])).not.toMatch(
    /Errors|Warnings/,
  );
  expect(await run("npx", ["attw", "--no-definitely-typed", join(folder, filename)])).toContain(
    "No problems found",
  );
});
