// Loads a file of `libraries/` twice: as published, and through a bundler that renames the classes.
import { build } from "esbuild";
import { existsSync } from "node:fs";
import { run } from "../support/processes.js";

const folder = import.meta.dirname;

/** What the libraries expect of CommonJS. */
const banner = `import { createRequire as requireFrom } from "node:module";
  const require = requireFrom(import.meta.url), __dirname = import.meta.dirname;`;

/** Drivers that the ORMs can load, and that are not installed. */
const external = [
  ..."better-sqlite3 mysql oracledb pg-query-stream sqlite3 tedious".split(" "),
  ..."db2 db2-ibmi mariadb mssql mysql oracle snowflake sqlite3"
    .split(" ")
    .map((dialect) => `@sequelize/${dialect}`),
];

async function generatePrismaClient(schema) {
  // Generating needs no schema engine. Naming one keeps Prisma from downloading it.
  const env = { CHECKPOINT_DISABLE: "1", PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  const args = ["generate", "--no-hints", "--schema", schema];
  await run("node_modules/.bin/prisma", args, { cwd: folder, env });
}

async function load(database, suffix, options) {
  const outfile = `${folder}/node_modules/generated/${database}-${suffix}.mjs`;
  await build({
    entryPoints: [`${folder}/libraries/${database}.ts`],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    logLevel: "error",
    ...options,
  });
  return import(outfile);
}

export async function buildsFor(database) {
  const schema = `${folder}/libraries/${database}.prisma`;
  if (existsSync(schema)) await generatePrismaClient(schema);
  const [published, minified] = await Promise.all([
    load(database, "published", { packages: "external" }),
    load(database, "minified", { minify: true, external, banner: { js: banner } }),
  ]);
  return Object.entries({ published, minified });
}
