// Installs the frameworks and the packed package outside the checkout, and makes projects there.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cp, mkdir, mkdtemp, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { expect, vi } from "vitest";
import { openPage } from "../support/browser.js";
import { root, run } from "../support/processes.js";

const quiet = { NEXT_TELEMETRY_DISABLED: "1", NG_CLI_ANALYTICS: "false", NO_COLOR: "1" };
let home;

export async function install() {
  home = await realpath(await mkdtemp(join(tmpdir(), "bedeck-frameworks-")));
  for (const file of ["package.json", "package-lock.json"])
    await cp(join(import.meta.dirname, file), join(home, file));
  const { version } = JSON.parse(await readFile(join(root, "package.json"), "utf8"));
  await Promise.all([
    run("npm", ["ci", "--prefer-offline", "--no-audit"], { cwd: home }),
    run("npm", ["pack", "--pack-destination", home]),
  ]);
  const tarball = `./bedeck-${version}.tgz`;
  await run("npm", ["install", "--no-save", "--prefer-offline", "--no-audit", tarball], {
    cwd: home,
  });
}

export const uninstall = () => home && rm(home, { recursive: true, force: true });

/** Gives the path of an installed file. */
export const tool = (path) => join(home, "node_modules", path);

/** Requires an installed package. */
export const load = (name) => createRequire(join(home, "package.json"))(name);

/** Makes a project of fixtures, where a name that ends in `/` is a folder, and of `files` by path. */
export async function project(fixtures, files = {}) {
  const cwd = await mkdtemp(join(home, "project-"));
  const read = (name) => readFile(join(cwd, name), "utf8");
  async function write(name, text) {
    await mkdir(dirname(join(cwd, name)), { recursive: true });
    await writeFile(join(cwd, name), typeof text === "string" ? text : JSON.stringify(text));
  }
  const exec = async (command, ...args) => (await run(command, args, { cwd, env: quiet })).trim();
  const node = (...args) => exec(process.execPath, ...args);

  /** Gives what a TypeScript compiler prints, whether or not it finds errors. */
  const tsc = (compiler = "typescript") =>
    node(tool(`${compiler}/bin/tsc`), "--pretty", "false").catch(
      ({ cause }) => cause.stdout + cause.stderr,
    );

  /** Starts a server, and gives the address that it prints and a function that stops it. */
  async function serve(...args) {
    const server = spawn(process.execPath, args, { cwd, env: { ...process.env, ...quiet } });
    const stop = () => server.kill() && once(server, "exit");
    const address = /(http:\/\/127\.0\.0\.1:\d+)\D/;
    let output = "";
    for (const stream of [server.stdout, server.stderr])
      stream.on("data", (chunk) => (output += chunk));
    try {
      await vi.waitUntil(() => address.test(output) || server.exitCode !== null, 120_000);
      expect(output).toMatch(address);
    } catch (error) {
      await stop();
      throw error;
    }
    return { url: address.exec(output)[1], stop };
  }

  for (const fixture of fixtures) {
    const target = join(cwd, fixture.endsWith("/") ? "" : basename(fixture));
    await cp(join(import.meta.dirname, "fixtures", fixture), target, { recursive: true });
  }
  for (const [name, text] of Object.entries(files)) await write(name, text);
  return { cwd, read, write, exec, node, tsc, serve };
}

export const browse = async (url) => (await openPage(load("playwright-core"), url)).page;
