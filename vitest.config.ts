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

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/** Folders of `test/` that need a server or packages of their own. Each has its own npm script. */
const heavy = ["redis", "clients", "frameworks", "compat"];

export default defineConfig({
  plugins: [decorators],
  resolve: { alias: { "bedeck/legacy": source("legacy/index.ts"), bedeck: source("index.ts") } },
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
          exclude: [`test/{${heavy}}/**`, "**/node_modules/**"],
        },
      },
      ...heavy.map((name) => ({
        extends: true as const,
        test: {
          name,
          include: [`test/${name}/*.test.ts`],
          hookTimeout: 300_000,
          testTimeout: 300_000,
        },
      })),
    ],
  },
});
