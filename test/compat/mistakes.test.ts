// The likeliest mistakes, and the words that each must bring out. TypeScript 7 explains only the last overload.
import { expect, test } from "vitest";
import { project, tool } from "./workspace.js";

const inClass = (member) => `{ class Service { ${member} } }`;
const provide = (args) => `b.createContainer().provide(${args});`;

const mistakes = [
  [provide("Mailer, { value: { send() {} } }"), "'close' is missing"],
  [provide('Port, { factory: () => "80" }'), "'string' is not assignable to type 'number'"],
  [provide("Db, { class: Db }"), "list a token in deps"],
  [provide("Db, { class: Db, deps: [Mailer] }"), "'Mailer' is not assignable to type 'number'"],
  [provide("Port, { useValue: 80 }"), "'useValue' does not exist"],
  [provide("Port, { alias: Mailer }"), "'Mailer' is not assignable to type 'number'"],
  ["{ @b.injectable class Orders { constructor(db: Db) {} } }", "list its tokens in deps"],
  ['{ @b.injectable({ lifetime: "request" }) class Orders {} }', "'Lifetime | undefined'"],
  ...[
    [
      "@b.timeout(1, { passSignal: (signal) => [signal] }) async a(url: string) {}",
      "'AbortSignal' is not assignable to type 'string'",
    ],
    ["@b.timeout async a() {}", "this decorator needs arguments"],
    ['@b.timeout("1s") async a() {}', "'string' is not assignable"],
    ["@b.retry a() {}", "declare it async"],
    ["@b.retry({ attemps: 3 }) async a() {}", "Did you mean to write 'attempts'?"],
    [
      '@b.circuitBreaker({ failures: () => "5" }) a() {}',
      "'string' is not assignable to type 'number'",
    ],
    ["@b.rateLimit({ max: 1 }) async a() {}", "'window' is missing"],
    ["@b.debounce(1, { maxWiat: 1 }) a() {}", "Did you mean to write 'maxWait'?"],
    ["@b.concurrency(1, { maxQueu: 1 }) async a() {}", "Did you mean to write 'maxQueue'?"],
    ['@b.memoize({ ttl: "5m" }) a() {}', "'string' is not assignable"],
    ["@b.cached({ store: new Map(), ttl: 1 }) async a() {}", "'namespace' is missing"],
    ['@b.invalidates("lod") a() {}', "the class has no member of this name"],
    ['@b.invalidates(() => b.cacheTag("t")()) a() {}', "a function that returns a list of tags"],
    [
      'load(id: string) {} @b.invalidates("load", (id) => [id]) a(id: number) {}',
      "'number' is not assignable to type 'string'",
    ],
    ['@b.fallback(() => "none") async a() { return 1; }', "'string' is not assignable"],
    ["@b.inject(Port) port!: string;", "whose type fits the token"],
    ['@b.requiresPermission("a") a() {}', "give the class a getLoggedInUser()"],
  ].map(([member, words]) => [inClass(member), words]),
];

const preamble = `import * as b from "bedeck";
  declare class Mailer { send(): void; close(): void }
  declare class Db { constructor(port: number); query(): void }
  const Port = b.token<number>("Port");`;

test.each(["typescript", "typescript-newest"])("%s names the cause of each", async (compiler) => {
  const { write, node } = await project([]);
  const compilerOptions = {
    target: "ES2022",
    module: "NodeNext",
    strict: true,
    noEmit: true,
    types: [],
  };
  await write("tsconfig.json", { compilerOptions });
  await write(
    "mistakes.ts",
    [preamble.replaceAll("\n", ""), ...mistakes.map(([code]) => code)].join("\n"),
  );
  const output = await node(tool(`${compiler}/bin/tsc`)).catch((error) => error.cause.stdout);
  const errors = output.split(/\n(?=\S)/);
  const unexplained = mistakes.flatMap(([code, words], index) => {
    const said = errors.filter((error) => error.startsWith(`mistakes.ts(${index + 2},`)).join("\n");
    return said.includes(words) ? [] : { code, said };
  });
  expect(unexplained).toEqual([]);
});
