import * as bedeck from "bedeck";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transform } from "esbuild";
import { expect, test } from "vitest";
import { root, run } from "../support/processes.js";
import { compile } from "./compile.js";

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

test("every example of the TSDoc compiles", () => {
  const imports = `import { ${Object.keys(bedeck)} } from "bedeck";
    import { z } from "zod"; import { pino } from "pino"; import winston from "winston";
    declare const tracer: import("@opentelemetry/api").Tracer;\n`;
  const examples = [...read("dist/index.d.ts").matchAll(/@example\n([^]*?)\*\//g)].map(([, code]) =>
    code.replace(/^ \* ?/gm, "").replaceAll("\\@", "@"),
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
