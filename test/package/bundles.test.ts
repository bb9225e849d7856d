import { build } from "esbuild";
import { gzipSync } from "node:zlib";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { decorators } from "../support/decorators.js";
import { root } from "../support/processes.js";

const names = [...new Set(decorators.filter((row) => !row.custom).map((row) => row.name))];

async function bundle(contents, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

/** A decorator passes its own name to the core, and no minifier changes a string. */
const decoratorsIn = (code) => names.filter((name) => code.includes(`("${name}",`));

test.each(names)("a bundle of %s holds no other decorator", async (name) => {
  expect(decoratorsIn(await bundle(`export { ${name} } from "bedeck";`))).toEqual([name]);
});

test("a bundle of memoize holds no store code", async () => {
  const holdsStoreCode = async (name) =>
    /storeTimeout|codec|did not answer/.test(await bundle(`export { ${name} } from "bedeck";`));
  expect([await holdsStoreCode("memoize"), await holdsStoreCode("cached")]).toEqual([false, true]);
});

describe.each([
  ["the modules", ["module"]],
  ["the single file", []],
])("from %s", (_, conditions) => {
  test("a bundle without cacheTag holds none of its code", async () => {
    // One string each from the factory, the index in memory, and the versions in a store.
    const marks = ['"cacheTag"', '"tagIndexes', "bedeck:2:tag:"];
    const marksIn = async (imports) => {
      const code = await bundle(`export { ${imports} } from "bedeck";`, { conditions });
      return marks.filter((mark) => code.includes(mark));
    };
    expect(await marksIn("memoize, cached, invalidates, cacheOf, storeOf, resetAll")).toEqual([]);
    expect(await marksIn("cacheTag")).toEqual(marks);
  });
});

test("an unused import bundles to nothing, with no help from sideEffects", async () => {
  expect(await bundle('import { memoize } from "bedeck";')).toBe("");
  expect(await bundle('import { memoize } from "bedeck/legacy";')).toBe("");
  const source = await readFile(join(root, "dist/index.js"), "utf8");
  expect(await bundle(source.replace(/^export \{[^}]*\};/m, ""))).toBe("");
});

// Ceilings for the figures of docs/performance.md. Raise one only with a reason.
test.each(
  Object.entries({
    once: 2950,
    logged: 5850,
    memoize: 11200,
    retry: 5320,
    requiresPermission: 3700,
    validate: 4700,
    inject: 4650,
    "logged, memoize, retry, requiresPermission, validate, inject": 21450,
  }),
)("%s takes at most %i bytes, minified and gzipped", async (imports, limit) => {
  expect(
    gzipSync(await bundle(`export { ${imports} } from "bedeck";`), { level: 9 }).length,
  ).toBeLessThanOrEqual(limit);
});
