import * as bedeck from "bedeck";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transform } from "esbuild";
import { expect, test } from "vitest";
import { decorators } from "../support/decorators.js";
import { root, run } from "../support/processes.js";
import { compile, declaredExports } from "./compile.js";

const read = (path) => readFileSync(join(root, path), "utf8");
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`),
];
const blocksOf = (page) =>
  [...read(page).matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
const failures = (samples) =>
  compile(samples).messages.flatMap((message, index) =>
    message ? `${samples[index]}\n${message}` : [],
  );

test("every sample of the docs compiles", () => {
  const samples = pages.flatMap(blocksOf);
  expect(samples.length).toBeGreaterThan(20);
  expect(failures(samples)).toEqual([]);
});

const { exported } = declaredExports();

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
    declare const tracer: import("@opentelemetry/api").Tracer;\n`;
  const examples = exported.flatMap(({ tags }) =>
    tags.filter(([name]) => name === "example").map(([, code]) => code),
  );
  expect(examples.length).toBeGreaterThan(40);
  expect(failures(examples.map((code) => imports + code))).toEqual([]);
});

test("the README's class runs", async () => {
  const { code } = await transform(blocksOf("README.md")[0], { loader: "ts", target: "es2022" });
  expect(await run(process.execPath, ["--input-type=module", "-e", code])).toMatch(
    /^Prices.quote\(2\)\nPrices.quote returned 80 in .*\n80\n$/,
  );
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [
    ...read(page)
      .replace(/^```[^]*?^```/gm, "")
      .matchAll(/\]\(([^)#]*)#?([^)]*)\)/g),
  ].filter(([, path, anchor]) => {
    const target = read(path ? join(dirname(page), path) : page);
    return anchor && !anchorsOf(target).includes(anchor);
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
