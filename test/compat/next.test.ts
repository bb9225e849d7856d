import { rm } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ALL } from "./verdicts.js";
import { browse, project, tool } from "./workspace.js";

const next = tool("next/dist/bin/next");

test("a Next.js build, on the server and in a client component", async () => {
  const { node, serve } = await project(["next/", "suite.ts", "guarded.ts"], [".babelrc"]);
  await node(next, "build");
  const { page } = await browse(
    await serve(next, "start", "--hostname", "127.0.0.1", "--port", "0"),
  );
  await page.click("button");
  expect(await page.textContent("output")).toBe(ALL);
  expect(await page.textContent("p")).toBe(`opened,403; ${ALL}`);
});

test("Next.js as installed fails with our message", async () => {
  const { cwd, node } = await project(["next/", "next-as-installed/", "guarded.ts"]);
  await rm(join(cwd, "app/runner.tsx"));
  await expect(node(next, "build")).rejects.toThrow(
    /@requiresPermission.*: it was not called as a standard decorator/,
  );
});
