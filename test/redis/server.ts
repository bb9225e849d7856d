import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { expect, vi } from "vitest";
import { run } from "../support/processes.js";

export const patience = { timeout: 60_000, interval: 50 };

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const found = String(probe.address().port);
  await once(probe.close(), "close");
  return found;
}

export async function stop(child) {
  if (child?.kill("SIGKILL")) await once(child, "exit");
}

/** Starts a Redis on a free loopback port. It keeps that port when it is stopped and started again. */
export async function startRedis() {
  const port = await freePort();
  let server;
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    cli: async (...args) =>
      (await run("redis-cli", ["-h", "127.0.0.1", "-p", port, ...args])).trim(),
    freeze: () => server.kill("SIGSTOP"),
    thaw: () => server.kill("SIGCONT"),
    stop: () => stop(server),
    async start() {
      server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""], {
        cwd: tmpdir(),
        stdio: "ignore",
      });
      await once(server, "spawn");
      await vi.waitFor(async () => expect(await redis.cli("ping")).toBe("PONG"), patience);
    },
  };
  await redis.start();
  return redis;
}
