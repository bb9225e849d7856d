import { describe, expect, test } from "vitest";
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

describe("a spy on a cached method", () => {
  const onInstance = documented("users.test.ts");
  const onPrototype = onInstance.replace("spyOn(users,", "spyOn(Users.prototype,");
  const withTag = onPrototype
    .replace("{ invalidates,", "{ cacheTag, invalidates,")
    .replace("class Users", 'const users = cacheTag("users");\nclass Users')
    .replace("@memoize", "@memoize({ tags: () => [users()] })")
    .replace('@invalidates("find")', "@invalidates(() => [users()])");

  async function runSample(source) {
    const app = await project([], ["tsconfig.json"]);
    await app.write("jest.config.json", documented("ts-jest"));
    await app.write("users.test.ts", source);
    return runJest(app);
  }

  test("works on the instance", async () => {
    expect(await runSample(onInstance)).toBe(1);
  });

  test("hides the cache on the prototype, and the error says so", async () => {
    await expect(runSample(onPrototype)).rejects.toThrow(/has no @memoize.*spy/);
  });

  test("works on the prototype with a tag", async () => {
    expect(await runSample(withTag)).toBe(1);
  });
});
