import { expect } from "vitest";
import { heavyTest } from "../support/helpers.js";
import { root, run } from "../support/processes.js";
import { drift } from "./type-differences.js";

heavyTest("the root's type tests pass under the flag, but for the known differences", async () => {
  const output = await run(process.execPath, [
    "node_modules/typescript/bin/tsc",
    ...["--project", "test/legacy", "--pretty", "false"],
  ]).catch(({ cause }) => cause.stdout);
  expect(drift(output, root)).toEqual([]);
});
