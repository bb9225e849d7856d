import * as bedeck from "bedeck";
import { expect, test } from "vitest";
import { compile } from "./compile.js";

const mistakes = [
  ["@retry load() { return 1; }", "decorate a method that returns a promise: declare it async"],
  [
    "@timeout(1) load() { return 1; }",
    "decorate a method that returns a promise: declare it async",
  ],
  ["@retry load = async () => 1;", "decorate a method that returns a promise"],
  ["@memoize load = () => 1;", "decorate a method or a getter"],
  ["@logged count = 1;", "decorate a method, a getter, a setter, an accessor or a class"],
  ["@retrySync async load() {}", "decorate a synchronous method, or use @retry"],
  ["@debounce(1) count() { return 1; }", "decorate a method that returns void or a promise"],
  ["@batch async load(id: string) {}", "decorate a method of the form (keys: K[]) => Promise<V[]>"],
  ["@bound static make() {}", "decorate a method that is neither static nor #private"],
  ["@timeout async load() {}", "this decorator needs arguments, as in @timeout(1000)"],
  ["@validate load() {}", "this decorator needs arguments, as in @validate(rule)"],
  ["@requiresPermission remove() {}", "this decorator needs arguments, as in @requiresPermission("],
  ['@requiresPermission("a") remove() {}', "give the class a getLoggedInUser()"],
  ["@validate(range(0, 1)) name = '';", "each rule's output must fit the declared type"],
  [
    "@validate({ returns: range(0, 1) }) name() { return ''; }",
    "the output of returns must fit the method's result",
  ],
  ["@inject(Date) name!: string;", "decorate a field or an accessor whose type fits the token"],
  ['@inject(() => "Date") name!: string;', "the function must return a class or a token"],
  ['@(wrapValue("t", (text: string) => text)) size = 1;', "whose type the transform can take"],
  [
    '@(wrapMethod("t", () => function (this: { db: Date }) {})) save() {}',
    "give the class a member db that fits",
  ],
  ['@invalidates("lod") save() {}', "the class has no member of this name"],
  ["@retry({ retries: 2 }) async load() {}", "'retries' does not exist"],
  ["@retry({ attemps: 2 }) async load() {}", "Did you mean to write 'attempts'?"],
  ["@circuitBreaker({ failure: () => 2 }) load() {}", "Did you mean to write 'failures'?"],
  ["@concurrency(1, { maxQueu: 2 }) async load() {}", "Did you mean to write 'maxQueue'?"],
  ["@rateLimit({ max: 1, windw: 2 }) load() {}", "Did you mean to write 'window'?"],
];

const { messages } = compile(
  mistakes.map(
    ([member]) => `import { ${Object.keys(bedeck)} } from "bedeck"; class Service { ${member} }`,
  ),
);

test.each(mistakes.map((mistake, index) => [...mistake, messages[index]]))(
  "the compiler answers `%s` with: %s",
  (_, sentence, message) => {
    expect(message).toContain(sentence);
  },
);

const misfits = [
  ["@validate(z.number()) load(id: string) {}", "[number]"],
  ["@validate(z.number(), 'message') load(id: string) {}", "[number]"],
  ["@validate({ args: [z.number()] }) async load(id: string) {}", "[number]"],
  [
    "@validate(z.string(), z.object({ age: z.string() })) save(id: string, pet: { age: number }) {}",
    "[string, { age: string; }]",
  ],
  ["@reused load(id: string) {}", "[number]"],
  ["@validate(z.number()) name = '';", "[number]"],
  ["@validate(z.number()) accessor name = '';", "[number]"],
  ["@validate(z.number()) set name(value: string) {}", "[number]"],
];

const { messages: misfitMessages } = compile(
  misfits.map(
    ([member]) => `import { validate } from "bedeck"; import { z } from "zod";
      const reused = validate(z.number()); class Service { ${member} }`,
  ),
);

test.each(misfits.map((misfit, index) => [...misfit, misfitMessages[index].split("\n")]))(
  "the compiler refuses `%s` in a few lines, with the cause in the second",
  (_, outputs, lines) => {
    expect(lines.length).toBeLessThanOrEqual(3);
    expect(lines[1]).toContain(
      `"each rule's output must fit the declared type": { outputs: ${outputs}; }`,
    );
  },
);

const FLAG = "turn off experimentalDecorators, or import from bedeck/legacy";

const underFlag = [
  ...[
    "@retry async load() {}",
    "@timeout(1) async load() {}",
    "@memoize get total() { return 1; }",
    "@once static load() {}",
    "@logged('LOG') load() {}",
    "@bound load() {}",
    "@retrySync(2) load() {}",
    "@debounce(1) load() {}",
    "@batch async load(ids: string[]) { return ids; }",
    "@fallback(() => {}) load() {}",
    "@validate(range(0, 1)) load(id: number) {}",
    "@requiresPermission('a') load() {}",
    "@compose(logged, retry) async load() {}",
    "@(wrapMethod('t', (method) => method)) load() {}",
  ].map((member) => `class Service { ${member} }`),
  ...["@injectable", "@injectable({})", "@sealed", "@eachMethod(logged)"].map(
    (decorator) => `${decorator} class Service { load() {} }`,
  ),
];

const { messages: flagMessages } = compile(
  underFlag.map((code) => `import { ${Object.keys(bedeck)} } from "bedeck"; ${code}`),
  [],
  { experimentalDecorators: true },
);

test.each(underFlag.map((code, index) => [code, flagMessages[index]]))(
  "under experimentalDecorators, the compiler answers `%s` with the flag and the legacy entry",
  (_, message) => {
    expect(message).toContain(FLAG);
  },
);

test("without the flag, no message names it", () => {
  expect(messages.filter((message) => message.includes(FLAG))).toEqual([]);
});

test("a decorator's type can still be implemented, passed on and called by hand", () => {
  const program = `
    import { injectable, retry, sealed, type AnyMethodDecorator, type DecoratorOf, type InjectableDecorator } from "bedeck";
    export const own: AnyMethodDecorator = (method, context) => [method, context.kind];
    export const classOnly: DecoratorOf<"class">[] = [sealed(), (_, { kind }) => kind];
    export const registered: InjectableDecorator = injectable();
    export function mine(method: () => Promise<void>, context: ClassMethodDecoratorContext) {
      retry(3)(method, context);
      own.call(null, method, context);
      ({ own }).own(method, context);
    }
    export const sealing = (Class: unknown, context: ClassDecoratorContext) => sealed(Class, context);`;
  expect(compile([program]).messages).toEqual([""]);
});

test("under the flag, a constructor without deps is told of deps before the flag", () => {
  const program = `import { injectable } from "bedeck/legacy";
    @injectable() class Orders { constructor(db: Date) {} }`;
  const [message] = compile([program], [], { experimentalDecorators: true }).messages;
  expect(message).toMatch(/^[^"]*"list a token in deps/);
});
