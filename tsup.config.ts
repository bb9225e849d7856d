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

export default defineConfig({
  entry: { index: "src/index.ts", legacy: "src/legacy/index.ts" },
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  splitting: false,
  esbuildPlugins: [externalRoot],
  dts: true,
  clean: true,
});
