import { expect, test } from "vitest";
import { ALL, NO_STATIC_FIELDS } from "./verdicts.js";
import { documented, project, tool } from "./workspace.js";

/** Runs a CommonJS project's tests, and gives how many passed. It rejects if one fails. */
async function runJest({ write, node }) {
  await write("package.json", {});
  return JSON.parse(await node(tool("jest/bin/jest.js"), "--json", "--no-cache")).numPassedTests;
}

test.each([
  ["ts-jest", { "jest.config.json": "ts-jest", "tsconfig.json": "tsconfig.json" }, ALL],
  ["babel-jest", { "babel.config.json": "babel-jest" }, ALL],
  ["@swc/jest", { "jest.config.json": "swc-jest", ".swcrc": ".swcrc" }, NO_STATIC_FIELDS],
])("%s", async (_, files, expected) => {
  const app = await project(["suite.ts"]);
  for (const [file, block] of Object.entries(files)) await app.write(file, documented(block));
  await app.write(
    "suite.test.ts",
    `import { expect, test } from "@jest/globals";
    import { report } from "./suite";
    test("the suite", async () => expect(await report()).toBe("${expected}"));`,
  );
  expect(await runJest(app)).toBe(1);
});

test("spies on a cached method", async () => {
  const app = await project([], ["tsconfig.json", "users.test.ts"]);
  await app.write("jest.config.json", documented("ts-jest"));
  const onPrototype = documented("users.test.ts").replace("spyOn(users,", "spyOn(Users.prototype,");
  expect(await runJest(app)).toBe(1);
  await app.write("users.test.ts", onPrototype);
  await expect(runJest(app)).rejects.toThrow(/has no @memoize.*spy/);
});
