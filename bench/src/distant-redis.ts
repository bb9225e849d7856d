// A Redis behind a proxy that delays its answers. Both run in other processes than the one that measures.
import { type ChildProcess, fork, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const self = fileURLToPath(import.meta.url);
const children: ChildProcess[] = [];
process.on("exit", () => children.forEach((child) => child.kill()));

/** Gives the path of its socket. */
export async function startRedis() {
  const path = join(tmpdir(), `bedeck-bench-${process.pid}-${children.length}.sock`);
  const flags = ["--port", "0", "--unixsocket", path, "--save", ""];
  children.push(spawn("redis-server", flags, { stdio: "ignore" }));
  await sleep(500);
  return path;
}

/** A delay of `-1` swallows the answers. */
export async function startProxy(path: string, delay: number) {
  const child = fork(self, [path], { execArgv: [] });
  children.push(child);
  const [port] = await once(child, "message");
  const setDelay = (ms: number) => (child.send(ms), once(child, "message"));
  await setDelay(delay);
  return { url: `redis://127.0.0.1:${port}`, port: port as number, setDelay };
}

if (process.argv[1] === self) {
  let delay = 0;
  process.on("message", (ms: number) => ((delay = ms), process.send?.("done")));
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect(process.argv[2]);
    near.on("error", () => {}).pipe(far.on("error", () => {}));
    far.on("data", (chunk) => delay >= 0 && setTimeout(() => near.write(chunk), delay));
  });
  server.listen(0, "127.0.0.1", () => process.send?.((server.address() as AddressInfo).port));
}
