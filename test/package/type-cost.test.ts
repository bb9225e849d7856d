// Instantiations do not vary from run to run, so they are held here. docs/performance.md has the figures.
import { expect } from "vitest";
import { heavyTest } from "../support/helpers.js";
import { compile } from "./compile.js";
import { serviceFiles } from "./type-cost.js";

heavyTest.each([
  ["bedeck", {}],
  ["bedeck/legacy", { experimentalDecorators: true }],
])("a thousand methods under five decorators of %s are cheap to check", (entry, options) => {
  const { program, messages } = compile(serviceFiles(entry), [], { ...options, types: [] });
  expect(messages.filter(Boolean)).toEqual([]);
  const instantiations = program.getInstantiationCount();
  console.log(`${entry}: ${instantiations} instantiations`);
  expect(instantiations).toBeLessThanOrEqual(850_000);
});
