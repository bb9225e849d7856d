import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { decorators } from "./src/vite/index.js";

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

/** Folders of `test/` that need a server or packages of their own. Each has its own npm script. */
const heavy = ["redis", "clients", "databases", "service", "frameworks", "compat"];

export default defineConfig({
  plugins: [decorators()],
  resolve: { alias: { "bedeck/legacy": source("legacy/index.ts"), bedeck: source("index.ts") } },
  test: {
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 120_000,
    // By default one core is left idle, which on a runner with two is half of them.
    maxWorkers: "100%",
    coverage: {
      include: ["src/**/*.ts"],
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
          globalSetup: name === "compat" ? ["test/compat/install.ts"] : [],
          hookTimeout: 300_000,
          testTimeout: 300_000,
        },
      })),
    ],
  },
});
