import { defineConfig, type Options } from "tsup";

type Plugin = NonNullable<Options["esbuildPlugins"]>[number];

/** Turns `bedeck/legacy`'s import of the root into one of the built root, so that there is one copy. */
const externalRoot: Plugin = {
  name: "external-root",
  setup(build) {
    const extension = build.initialOptions.outExtension?.[".js"];
    build.onResolve({ filter: /^(\.\.\/)+index\.js$/ }, () => ({
      path: `./index${extension}`,
      external: true,
    }));
  },
};

const common: Options = {
  target: "es2022",
  platform: "neutral",
  splitting: false,
  sourcemap: true,
};

export default defineConfig([
  // For runtimes: one file for each entry point, which loads much faster than a hundred small ones.
  {
    ...common,
    entry: { index: "src/index.ts", legacy: "src/legacy/index.ts", vite: "src/vite/index.ts" },
    format: ["esm", "cjs"],
    esbuildPlugins: [externalRoot],
    dts: true,
    // The two builds run at once, and each cleans up after itself.
    clean: ["!modules/**"],
  },
  // For bundlers (the `module` condition): one file for each source file, since they split by file.
  {
    ...common,
    entry: ["src/**/*.ts", "!src/vite/**"],
    outDir: "dist/modules",
    format: "esm",
    bundle: false,
    clean: true,
  },
]);
