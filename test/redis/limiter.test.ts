import { rateLimit, RateLimitError } from "bedeck";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { RateLimiterRedis, RateLimiterUnion } from "rate-limiter-flexible";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { sampleOf } from "../scheduling/sample.js";
import { asyncServiceWith } from "../support/helpers.js";
import { run } from "../support/processes.js";

const patience = { timeout: 30_000, interval: 50 };
let server, storeClient, login;

async function stopRedis() {
  if (server?.kill("SIGKILL")) await once(server, "exit");
}

beforeAll(async () => {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port = String(probe.address().port);
  await once(probe.close(), "close");
  server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""], {
    cwd: tmpdir(),
    stdio: "ignore",
  });
  const ping = () => run("redis-cli", ["-h", "127.0.0.1", "-p", port, "ping"]);
  await vi.waitFor(async () => expect(await ping()).toBe("PONG\n"), patience);

  const sample = await sampleOf(["Login", "storeClient"], {
    redisUrl: `redis://127.0.0.1:${port}`,
    console: { error() {} },
  });
  storeClient = sample.storeClient;
  login = new sample.Login();
}, 60_000);

afterAll(async () => {
  storeClient?.disconnect();
  await stopRedis();
});

const outcomesOf = async (count, call) =>
  (await Promise.allSettled(Array.from({ length: count }, call))).map(
    ({ reason }) => reason?.code ?? reason?.message ?? "ran",
  );
const limiterOf = (keyPrefix, points, duration) =>
  new RateLimiterRedis({ storeClient, keyPrefix, points, duration });

test("the manual's two budgets are apart, and so is each address", async () => {
  const allowing = (count) => [...Array(count).fill("ran"), "RATE_LIMIT"];
  expect(await outcomesOf(6, () => login.sendCode("a@example.com"))).toEqual(allowing(5));
  expect(await outcomesOf(11, () => login.checkCode("a@example.com", "1"))).toEqual(allowing(10));
  expect(await outcomesOf(6, () => login.sendCode("b@example.com"))).toEqual(allowing(5));
});

test("a union refuses with its longest wait", async () => {
  const limiter = new RateLimiterUnion(limiterOf("minute", 1, 60), limiterOf("hour", 1, 3600));
  const service = asyncServiceWith(rateLimit({ limiter }), () => {});
  await service.run();
  const error = await service.run().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RateLimitError);
  expect(error.retryAfter).toBeGreaterThan(60_000);
  expect(error.retryAfter).toBeLessThanOrEqual(3_600_000);
});

test("a limit that never resets refuses for ever, also a call that would wait", async () => {
  const limiter = limiterOf("trial", 1, 0);
  const service = asyncServiceWith(rateLimit({ limiter, maxWait: Infinity }), () => {});
  await service.run();
  await expect(service.run()).rejects.toMatchObject({ code: "RATE_LIMIT", retryAfter: Infinity });
});

test("with maxWait, each call starts once Redis has allowed it", async () => {
  const paced = limiterOf("paced", 3, 1);
  let allowed = 0;
  const limiter = { consume: (key) => paced.consume(key).then(() => allowed++) };
  const asked = vi.spyOn(limiter, "consume");
  let started = 0;
  const service = asyncServiceWith(
    rateLimit({ limiter, maxWait: 60_000 }),
    () => ++started <= allowed,
  );
  const results = await Promise.all(Array.from({ length: 7 }, () => service.run()));
  expect([results, allowed]).toEqual([Array(7).fill(true), 7]);
  expect(asked.mock.calls.length).toBeGreaterThan(7);
});

test("with Redis gone, the manual's limiter and a union refuse with its error", async () => {
  const limiter = new RateLimiterUnion(limiterOf("one", 1, 1), limiterOf("two", 1, 1));
  const service = asyncServiceWith(rateLimit({ limiter, maxWait: Infinity }), () => {});
  await stopRedis();
  await vi.waitFor(() => expect(storeClient.status).not.toBe("ready"), patience);
  await expect(login.sendCode("c@example.com")).rejects.toThrow("Stream isn't writeable");
  await expect(service.run()).rejects.toThrow("Stream isn't writeable");
});
