import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

/** How `src/legacy` imports the root. It is left out of that build, so that there is one copy. */
const ROOT = "../index.js";

/** Points those imports at the built root. It runs last, as tsup has no hook after the declarations. */
function linkLegacyToRoot(): void {
  if (process.exitCode) return;
  const roots = { js: "js", "d.ts": "js", cjs: "cjs", "d.cts": "cjs" };
  for (const [ending, rootEnding] of Object.entries(roots)) {
    const file = `dist/legacy.${ending}`;
    writeFileSync(file, readFileSync(file, "utf8").replaceAll(ROOT, `./index.${rootEnding}`));
  }
}

const [index, legacy, vite] = ["src/index.ts", "src/legacy/index.ts", "src/vite/index.ts"];
const common: Options = {
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  splitting: false,
  sourcemap: true,
};

export default defineConfig(() => {
  // The builds run at once, so with `clean` one could delete the files of another.
  rmSync("dist", { recursive: true, force: true });
  process.once("beforeExit", linkLegacyToRoot);

  return [
    // For runtimes: one file for each entry point, which loads much faster than a hundred small ones.
    { ...common, entry: { index, vite }, dts: true },
    // Built apart, or the types that it shares with the root would move to a file that users cannot name.
    { ...common, entry: { legacy }, dts: true, external: [ROOT] },
    // For bundlers (the `module` condition): one file for each source file, since they split by file.
    {
      ...common,
      entry: ["src/**/*.ts", "!src/vite/**"],
      outDir: "dist/modules",
      format: "esm",
      bundle: false,
    },
  ];
});
