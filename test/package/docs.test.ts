import * as bedeck from "bedeck";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { transform } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { decorators } from "../support/decorators.js";
import { root, run } from "../support/processes.js";
import { compile, declaredExports } from "./compile.js";
import { anchorsOf, asShown, blocksOf, linksOf, pages, parse, read } from "./markdown.js";

// A fence with another word, such as "ts legacy", needs other settings and has a test of its own.
const samples = pages.flatMap((page) =>
  blocksOf(page)
    .filter(({ info }) => info === "ts")
    .map((block) => ({ ...block, place: `${page}:${block.line}` })),
);

// The checks that `tsc --init` turns on in TypeScript 5.9, beyond those that `compile` always has.
const checksOfNewProject = {
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUncheckedSideEffectImports: true,
  verbatimModuleSyntax: true,
  isolatedModules: true,
};

test("every sample of the manual compiles alone, under the checks of tsc --init", () => {
  expect(samples.length).toBeGreaterThan(20);
  const texts = samples.map(({ code }) => code);
  const { messages } = compile(texts, [], checksOfNewProject);
  expect(
    messages.flatMap((text, index) => (text ? `${samples[index].place}: ${text}` : [])),
  ).toEqual([]);
});

describe("a sample prints what the manual shows", () => {
  // A terminal shows warnings and ordinary output in one stream.
  const oneStream = "process.stderr.write = process.stdout.write.bind(process.stdout);";

  for (const { place, code, output } of samples.filter(({ output }) => output !== undefined)) {
    test.concurrent(place, async ({ expect }) => {
      const program = await transform(code, { loader: "ts", target: "es2022", banner: oneStream });
      const printed = await run(process.execPath, ["--input-type=module", "-e", program.code], {
        timeout: 60_000,
      });
      expect(asShown(printed, output)).toBe(output);
    });
  }
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const broken = linksOf(parse(read(page)).prose).filter((link) => {
    if (link.startsWith("https://")) return false;
    const [path, anchor] = link.split("#");
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor !== undefined && !anchorsOf(parse(read(target)).headings).includes(anchor);
  });
  expect(broken).toEqual([]);
});

/** A line in backticks is a decorated class, or else a member of one class that holds them all. */
function asProgram(example) {
  const members = [];
  const statements = example.replace(/^`(.*)`$/gm, (_, line) => {
    if (/ class \w+ \{/.test(line)) return line;
    members.push(line);
    return "";
  });
  return `${statements}\nclass Example {\n${members.join("\n")}\n}`;
}

describe("the TSDoc", () => {
  let exported;
  beforeAll(() => {
    ({ exported } = declaredExports());
  }, 120_000);

  test("an editor shows each decorator's type as one name, and no example is cut at an @", () => {
    const names = new Set(decorators.map(({ name }) => name));
    const types = exported.filter(({ name }) => names.has(name)).map(({ type }) => type);
    expect(types.length).toBeGreaterThan(15);
    expect(types.filter((type) => !/^\w+Signatures$/.test(type))).toEqual([]);
    const tags = exported.flatMap((each) => each.tags.map(([name]) => name));
    expect(tags.filter((name) => !["example", "throws"].includes(name))).toEqual([]);
  });

  test("every example of the TSDoc compiles as an editor shows it", () => {
    const imports = `import { ${Object.keys(bedeck)} } from "bedeck";
    import { z } from "zod"; import { pino } from "pino"; import winston from "winston";
    import { metrics } from "@opentelemetry/api"; import { Redis } from "ioredis";
    declare const tracer: import("@opentelemetry/api").Tracer;\n`;
    const examples = exported.flatMap(({ tags }) =>
      tags.filter(([name]) => name === "example").map(([, code]) => code),
    );
    expect(examples.length).toBeGreaterThan(40);
    const { messages } = compile(
      examples.map((code) => imports + asProgram(code)),
      [join(import.meta.dirname, "sample-globals.d.ts")],
    );
    expect(messages.flatMap((text, index) => (text ? `${examples[index]}\n${text}` : []))).toEqual(
      [],
    );
  });
});
