import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a program to its end, and gives what it printed. A failure's message holds all its output. */
export async function run(command, args, options = {}) {
  const settings = {
    cwd: root,
    maxBuffer: 1e8,
    ...options,
    env: { ...process.env, NO_COLOR: "1", ...options.env },
  };
  try {
    return (await promisify(execFile)(command, args, settings)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Runs a TypeScript program against the built package. */
export const runExample = (path, env) => run(process.execPath, ["--import", "tsx", path], { env });

/** Serves on a free loopback port until the test ends, and gives the address. */
export async function listen(handler) {
  const server = createServer(handler);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/** Does `task(index)` for each index below `count`, `width` at a time. */
export async function inParallel(count, width, task) {
  let next = 0;
  const worker = async () => {
    while (next < count) await task(next++);
  };
  await Promise.all(Array.from({ length: width }, worker));
}
