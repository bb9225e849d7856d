// Starts each database in a folder of its own, on a free loopback port, until the file's tests end.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmod, mkdtemp, rm } from "node:fs/promises";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, vi } from "vitest";
import { freePort, patience } from "../redis/server.js";
import { run } from "../support/processes.js";

export const HOST = "127.0.0.1";

/** Postgres and MySQL refuse to run as root, so there they run as `nobody`. */
const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};

async function startServer(commandsFor, stopSignal = "SIGKILL") {
  const folder = await mkdtemp(join(tmpdir(), "bedeck-database-"));
  await chmod(folder, 0o777);
  const port = Number(await freePort());
  const commands = commandsFor(join(folder, "data"), String(port), folder);
  const [program, ...args] = commands.pop();
  for (const [first, ...rest] of commands) await run(first, rest, { cwd: folder, ...user });

  let server;
  const stop = () => server.kill(stopSignal) && once(server, "exit");
  async function start() {
    server = spawn(program, args, { cwd: folder, stdio: "ignore", ...user });
    await once(server, "spawn");
    await vi.waitFor(async () => {
      const socket = connect(port, HOST);
      await once(socket, "connect");
      socket.destroy();
    }, patience);
  }
  afterAll(async () => {
    await stop();
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  await start();
  byPort.set(port, { stop, start });
  return port;
}

const byPort = new Map();

/** Stops the server on a port without warning, and starts it again on the same data. */
export async function restart(port) {
  await byPort.get(port).stop();
  await byPort.get(port).start();
}

export const startPostgres = () =>
  startServer(
    (data, port) => [
      ["initdb", "-D", data, "-U", "postgres", "-A", "trust", "--no-sync", "--no-locale"],
      ["postgres", "-D", data, "-h", HOST, "-p", port, "-k", "", "-F", "--deadlock_timeout=50"],
    ],
    "SIGQUIT",
  );

export const startMysql = () =>
  startServer((data, port, folder) => {
    const mysqld = ["mysqld", "--no-defaults", `--datadir=${data}`];
    const address = [`--bind-address=${HOST}`, `--port=${port}`, `--socket=${folder}/socket`];
    return [
      [...mysqld, "--initialize-insecure"],
      [...mysqld, ...address, "--mysqlx=OFF"],
    ];
  });

export const startMongo = () =>
  startServer((_, port, folder) => [
    [
      ...["mongod", "--dbpath", folder, "--bind_ip", HOST, "--port", port, "--nounixsocket"],
      "--setParameter=enableTestCommands=1",
    ],
  ]);
