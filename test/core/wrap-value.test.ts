import { compose, wrapValue } from "bedeck";
import { expect, test } from "vitest";
import { fail, flush, muteConsole } from "../support/helpers.js";

const appends = (mark) => wrapValue("appends", (value) => value + mark);
const [a, b, c] = ["a", "b", "c"].map(appends);

test("sees the initial value and each assignment, top to bottom", () => {
  class Form {
    @a @b static title = "";
    @a @b field = "";
    @a @compose(b, c) accessor value = "";
    @a @b set last(value) {
      this.stored = value;
    }
  }
  const form = new Form();
  expect([Form.title, form.field, form.value]).toEqual(["ab", "ab", "abc"]);
  Form.title = form.field = form.value = form.last = "x";
  expect([Form.title, form.field, form.value, form.stored]).toEqual(["xab", "xab", "xabc", "xab"]);
  expect(new Form().field).toBe("ab");
});

test("skips an initial undefined, but not an assigned one", () => {
  class Form {
    @a field;
    @a accessor value;
  }
  const form = new Form();
  expect([form.field, form.value]).toEqual([undefined, undefined]);
  form.field = form.value = undefined;
  expect([form.field, form.value]).toEqual(["undefineda", "undefineda"]);
});

test("keeps a plain field own, enumerable and in its place", () => {
  class Form {
    first = 1;
    @a second = "";
    third = 3;
  }
  expect(JSON.stringify(new Form())).toBe('{"first":1,"second":"a","third":3}');
});

test("passes the member and the instance, and a throw leaves the old value", () => {
  const capped = wrapValue("capped", (value, member, self) =>
    value > self.max ? fail(new Error(member.label(self))) : value,
  );
  class Form {
    max = 5;
    @capped count = 1;
  }
  const form = new Form();
  expect(() => (form.count = 6)).toThrow("Form.count");
  expect(form.count).toBe(1);
});

test("refuses a #private field, but takes a #private accessor", () => {
  expect(
    () =>
      class {
        @a #text = "";
        read() {
          return this.#text;
        }
      },
  ).toThrow(
    '@appends on #text: a #private field cannot be intercepted. Declare it with "accessor".',
  );
  class Form {
    @a accessor #text = "";
    read() {
      return this.#text;
    }
  }
  expect(new Form().read()).toBe("a");
});

test("refuses a plain field where the compiler runs initializers before it exists", () => {
  const early = [];
  a(undefined, { kind: "field", name: "text", addInitializer: (run) => early.push(run) });
  expect(() => early[0].call({})).toThrow(
    'this compiler cannot intercept a plain field. Declare it with "accessor".',
  );
});

test("refuses a plain field at definition where the compiler may never run initializers", () => {
  const context = {
    kind: "field",
    name: "text",
    static: false,
    private: false,
    metadata: {},
    addInitializer() {},
    access: {},
  };
  expect(() => a(undefined, context)).toThrow("this compiler cannot intercept a plain field");
});

test("refuses a plain field where the compiler runs initializers between its value and its definition", () => {
  const early = [];
  a(undefined, { kind: "field", name: "text", addInitializer: (run) => early.push(run) }).call(
    {},
    "",
  );
  expect(() => early[0].call({})).toThrow("this compiler cannot intercept a plain field");
});

test("keeps its order where the compiler runs stacked initializers in reverse", () => {
  const context = { kind: "accessor", name: "text", metadata: {}, addInitializer() {} };
  const bottomUp = [c, b, a].map((decorator) => decorator({ get() {}, set() {} }, context).init);
  const construct = () => bottomUp.reduce((value, init) => init.call({}, value), "");
  expect([construct(), construct()]).toEqual(["abc", "abc"]);
});

test("a compiler that never runs a field's initializer is reported once", async () => {
  const warn = muteConsole("warn");
  const context = { kind: "field", name: "size", addInitializer() {} };
  const initialize = wrapValue("kept", (value) => value)(undefined, context);
  for (const instance of [{}, {}]) instance.size = initialize.call(instance, 1);
  await flush();
  expect(warn.mock.calls.map(String)).toEqual([
    expect.stringContaining('Declare it with "accessor"'),
  ]);
});

test("a first instance whose field is refused is no reason for that report", async () => {
  const warn = muteConsole("warn");
  const [kept, refused] = [(value) => value, () => fail()].map((step) => wrapValue("step", step));
  class Box {
    @kept @refused size = 1;
  }
  expect(() => new Box()).toThrow("failed");
  await flush();
  expect(warn).not.toHaveBeenCalled();
});
