import { cp, mkdir, mkdtemp, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { root, run } from "../support/processes.js";

export const quiet = { NEXT_TELEMETRY_DISABLED: "1", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };

/** A block of the set-up page, by the name after its language. */
export async function documented(name) {
  const page = await readFile(join(root, "docs/setup.md"), "utf8");
  return page
    .split(/^```/m)
    .find((block) => block.split("\n")[0].endsWith(` ${name}`))
    .replace(/.*\n/, "");
}

/** A folder outside the checkout, with the toolchains and the packed package installed. */
export async function createWorkspace() {
  const home = await realpath(await mkdtemp(join(tmpdir(), "bedeck-compat-")));
  for (const file of ["package.json", "package-lock.json"])
    await cp(join(import.meta.dirname, file), join(home, file));
  await run("npm", ["ci", "--prefer-offline", "--no-audit"], { cwd: home });
  await run("npm", ["pack", "--pack-destination", home]);
  const { version } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
  await run("npm", ["install", "--no-save", "--no-audit", `./bedeck-${version}.tgz`], {
    cwd: home,
  });
  const tool = (path) => join(home, "node_modules", path);

  /** A new project, with the named fixtures and documented files. */
  async function project(fixtures, configs = []) {
    const cwd = await mkdtemp(join(home, "project-"));
    const write = async (name, text) => {
      await mkdir(join(cwd, name, ".."), { recursive: true });
      await writeFile(join(cwd, name), typeof text === "string" ? text : JSON.stringify(text));
    };
    for (const fixture of fixtures) {
      const target = fixture.endsWith("/") ? cwd : join(cwd, basename(fixture));
      await cp(join(import.meta.dirname, "fixtures", fixture), target, { recursive: true });
    }
    for (const name of configs) await write(name, await documented(name));
    const exec = async (command, ...args) => (await run(command, args, { cwd, env: quiet })).trim();
    return { cwd, write, exec, node: (...args) => exec(process.execPath, ...args) };
  }

  return {
    tool,
    project,
    require: createRequire(join(home, "package.json")),
    remove: () => rm(home, { recursive: true, force: true }),
  };
}
