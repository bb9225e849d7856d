import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, realpathSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Installs the toolchains and the packed package, once for all tests, in a folder outside the checkout. */
export default function install({ provide }) {
  const root = join(import.meta.dirname, "../..");
  const home = realpathSync(mkdtempSync(join(tmpdir(), "bedeck-compat-")));
  const remove = () => rmSync(home, { recursive: true, force: true });
  const npm = (cwd, ...args) => execFileSync("npm", args, { cwd, stdio: "pipe" });
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  try {
    for (const file of ["package.json", "package-lock.json"])
      cpSync(join(import.meta.dirname, file), join(home, file));
    npm(home, "ci", "--prefer-offline", "--no-audit");
    npm(root, "pack", "--pack-destination", home);
    renameSync(join(home, `bedeck-${version}.tgz`), join(home, "bedeck.tgz"));
    npm(home, "install", "--no-save", "--prefer-offline", "--no-audit", "./bedeck.tgz");
  } catch (error) {
    remove();
    throw error;
  }
  provide("compatHome", home);
  return remove;
}
