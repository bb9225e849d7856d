import { describe, expect, onTestFinished, test } from "vitest";
import { ALL } from "./verdicts.js";
import { documented, load, project, tool } from "./workspace.js";

const { Miniflare, Response } = load("miniflare");
const patience = { timeout: 60_000 };
const never = () => new Promise(() => {});

/**
 * Bundles a Worker with Wrangler's conditions, and runs it in workerd until the test ends.
 * Its fetches go to `origin`, and never to a network. Gives a function that makes a request.
 */
async function start(source, origin = never) {
  const { cwd } = await project(["suite.ts", "queues-worker.ts"]);
  const { outputFiles } = await load("esbuild").build({
    stdin: { contents: source, loader: "ts", resolveDir: cwd },
    bundle: true,
    format: "esm",
    target: "es2022",
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:workers"],
    write: false,
  });
  const worker = new Miniflare({
    modules: true,
    script: outputFiles[0].text,
    compatibilityDate: "2026-04-01",
    host: "127.0.0.1",
    cf: false,
    outboundService: async () => new Response(await origin()),
    handleRuntimeStdio: (...streams) => streams.forEach((stream) => stream.resume()),
  });
  onTestFinished(() => worker.dispose());
  return async (path = "/") => (await worker.dispatchFetch(`http://localhost${path}`)).text();
}

test("the suite passes in workerd", async () => {
  const get = await start(`import { report } from "./suite";
    export default { fetch: async () => new Response(await report()) };`);
  expect(await get()).toBe(ALL);
});

describe("the manual's Worker", () => {
  const sample = documented("worker.ts");

  test("compiles with Cloudflare's types", async () => {
    const { node } = await project([], ["tsconfig.json", "worker.ts"]);
    const types = ["--lib", "ES2022", "--types", "@cloudflare/workers-types", "--skipLibCheck"];
    expect(await node(tool("typescript/bin/tsc"), "--noEmit", ...types)).toBe("");
  });

  /** Fills the cache with "old", which expires at once. The origin answers a refresh only after the response. */
  async function startStale(source) {
    let asked = 0;
    const refreshes = [];
    const get = await start(
      source.replace("ttl: 60_000", "ttl: 1").replace("timeout(2000)", "timeout(60_000)"),
      () => (asked++ === 0 ? "old" : new Promise((resolve) => refreshes.push(resolve))),
    );
    expect(await get()).toBe("old");
    return async () => {
      const text = await get();
      for (const answer of refreshes.splice(0)) answer("new");
      return text;
    };
  }

  test("finishes a refresh after the response", async () => {
    await expect.poll(await startStale(sample), patience).toBe("new");
  });

  test("stays stale without waitUntil", async () => {
    const get = await startStale(sample.replace(", waitUntil }", " }"));
    for (let request = 0; request < 50; request++) expect(await get()).toBe("old");
  });

  test("recovers from a load that died with its request", async () => {
    let asked = 0;
    const get = await start(sample, () => (asked++ === 0 ? never() : "rates"));
    expect(await get()).toContain("Rates.latest did not finish within 2000 ms");
    await expect.poll(get, patience).toBe("rates");
  });
});

describe.each(["queue", "batch"])("a %s", (kind) => {
  const source = 'export { default } from "./queues-worker";';

  test("that requests share has one of them canceled", async () => {
    const get = await start(source);
    const first = Promise.race([get(`/shared/${kind}`), get(`/shared/${kind}`)]);
    expect(await first).toContain("code had hung");
  });

  test("for each request works", async () => {
    const get = await start(source, () => "a");
    expect(await Promise.all([get(`/own/${kind}`), get(`/own/${kind}`)])).toEqual(["a,a", "a,a"]);
  });
});
