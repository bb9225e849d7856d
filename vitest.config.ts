import { transform } from "esbuild";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vitest/config";

/** Vite 8 leaves standard decorators as they are, and no engine runs them yet. */
const decorators: Plugin = {
  name: "standard-decorators",
  enforce: "pre",
  transform: (code, id) =>
    id.endsWith(".ts") && !/\/(src|node_modules)\//.test(id.replace(import.meta.dirname, ""))
      ? transform(code, { loader: "ts", target: "es2022", sourcefile: id, sourcemap: true })
      : undefined,
};

export default defineConfig({
  plugins: [decorators],
  resolve: { alias: { bedeck: fileURLToPath(new URL("src/index.ts", import.meta.url)) } },
  test: {
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    coverage: {
      include: ["src/**"],
      thresholds: { lines: 95, branches: 95 },
      skipFull: true,
      reporter: ["text"],
    },
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: [
            "test/redis/**",
            "test/compat/**",
            "test/clients/**",
            "test/frameworks/**",
            "**/node_modules/**",
          ],
        },
      },
      { extends: true, test: { name: "redis", include: ["test/redis/*.test.ts"] } },
      {
        extends: true,
        test: {
          name: "compat",
          include: ["test/compat/*.test.ts"],
          hookTimeout: 300_000,
          testTimeout: 300_000,
        },
      },
    ],
  },
});
