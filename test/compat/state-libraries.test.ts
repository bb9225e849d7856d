// The manual's samples for MobX, Immer and Vue, and each mistake that it warns of.
import { describe, expect, test } from "vitest";
import { documented, documentedBlock, load, project, tool } from "./workspace.js";

/** Runs a sample with some of its text replaced, and gives the lines that it prints. */
async function runChanged(name, ...replacements) {
  let source = documented(name);
  for (const [from, to] of replacements) {
    expect(source).toMatch(from);
    source = source.replace(from, to);
  }
  const { write, node } = await project([]);
  const { code } = await load("esbuild").transform(source, { loader: "ts", target: "es2022" });
  await write("main.js", code);
  return (await node("main.js")).split("\n");
}

test("the samples compile, and print what the manual shows", async () => {
  const names = ["mobx.ts", "immer.ts", "vue.ts"];
  const { node } = await project([], ["tsconfig.json", ...names]);
  await node(tool("typescript/bin/tsc"), "--skipLibCheck", "--typeRoots", "none");
  for (const name of names)
    expect(await node(name.replace(".ts", ".js"))).toBe(documentedBlock(name).output.trim());
});

describe("MobX", () => {
  test("skips a rule below @observable", async () => {
    const swapped = [/(@validate.*) (@observable)/, "$2 $1"];
    expect(await runChanged("mobx.ts", swapped)).toEqual(["1", "5", "50"]);
  });

  test.each(["", "accessor"])(
    "loses the writes to a validated %j member under makeAutoObservable",
    async (kind) => {
      const lines = await runChanged(
        "mobx.ts",
        ["observable,", "makeAutoObservable,"],
        [/@observable accessor (.*)/, `${kind} $1 constructor() { makeAutoObservable(this); }`],
        ['"refused"', "cart.quantity"],
      );
      expect(lines).toEqual(["1", "1"]);
    },
  );
});

describe("Immer", () => {
  const member = (kind) => [
    /private count[^]*?\n}/,
    `@validate(range(1, 10)) ${kind} quantity = 1; }`,
  ];

  test("skips the rule of a plain field", async () => {
    expect(await runChanged("immer.ts", member(""))).toEqual(["5", "50"]);
  });

  test("cannot write to an accessor", async () => {
    const showError = [/catch \{[^]*/, "catch (error) { console.log(error.name); }"];
    expect(await runChanged("immer.ts", member("accessor"), showError)).toEqual(["TypeError"]);
  });
});

describe("Vue's reactive()", () => {
  const imports = ["{ range,", "{ bound, memoize, range,"];

  test("keeps the rule of a plain field", async () => {
    await expect(runChanged("vue.ts", ["= 5", "= 50"])).rejects.toThrow("ValidationError");
  });

  test("cannot read an accessor", async () => {
    await expect(runChanged("vue.ts", ["markRaw(new", "(new"])).rejects.toThrow("TypeError");
  });

  test.each([
    ["@bound", "3"],
    ["", "6"],
  ])("after a write by a %j method, shows %s", async (decorator, total) => {
    const lines = await runChanged(
      "vue.ts",
      imports,
      ["class Cart {", `class Cart { ${decorator} add() { this.quantity++; }`],
      ["state.cart.quantity = 5", "state.cart.add()"],
    );
    expect(lines).toEqual(["3", total]);
  });

  test("does not refresh a memoized getter", async () => {
    const lines = await runChanged(
      "vue.ts",
      imports,
      ["class Cart {", "class Cart { @memoize get count() { return this.quantity; }"],
      ["cart.quantity *", "cart.count *"],
    );
    expect(lines).toEqual(["3", "3"]);
  });
});
