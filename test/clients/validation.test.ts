import { validate, ValidationError } from "bedeck";
import { Schema } from "effect";
import Type from "typebox";
import { Compile } from "typebox/compile";
import { describe, expect, test } from "vitest";
import * as yup from "yup";
import { asyncServiceWith, serviceWith, thrownBy } from "../support/helpers.js";

const echo = (value) => value;

/** Each way to give `@validate` a rule, as a function that defines a class and uses it. */
const uses = (rule, value) => [
  () => serviceWith(validate(rule), echo).run(value),
  () => serviceWith(validate(rule, "a message"), echo).run(value),
  () => serviceWith(validate(undefined, rule), echo).run(1, value),
  () => serviceWith(validate({ args: [rule] }), echo).run(value),
  () => serviceWith(validate({ returns: rule }), echo).run(value),
  () =>
    new (class {
      @validate(rule) accessor field = value;
    })(),
];

function expectMisuse(rule, value, words) {
  for (const use of uses(rule, value)) {
    const error = thrownBy(use);
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toContain(words);
  }
}

describe("TypeBox", () => {
  const User = Type.Object({ name: Type.String() });

  test.each(
    Object.entries({
      "an object": User,
      "a union": Type.Union([User, Type.Null()]),
      "a schema without keywords": Type.Unknown(),
      "a compiled schema": Compile(User),
      "plain JSON Schema": JSON.parse(JSON.stringify(User)),
    }),
  )("%s is refused as no Standard Schema", (_, schema) => {
    expectMisuse(
      schema,
      { name: "Ada" },
      "must be a Standard Schema or a predicate, got an object",
    );
  });

  test("works through a predicate", () => {
    const compiled = Compile(User);
    const service = serviceWith(
      validate((user) => compiled.Check(user)),
      echo,
    );
    expect(service.run({ name: "Ada" })).toEqual({ name: "Ada" });
    expect(() => service.run({ name: 1 })).toThrow(ValidationError);
  });
});

describe("Effect", () => {
  const User = () => Schema.Struct({ name: Schema.Trim });

  test.each(
    Object.entries({
      "a struct": User(),
      "a primitive": Schema.Unknown,
      "a class": class extends Schema.Class("User")({ name: Schema.String }) {},
    }),
  )("%s that is not wrapped fails the call with the cause", (_, schema) => {
    expect(() => serviceWith(validate(schema), echo)).not.toThrow();
    expectMisuse(schema, { name: "Ada" }, "an Effect schema must be made a Standard Schema");
  });

  test("works as a Standard Schema, or through a predicate", () => {
    const service = serviceWith(validate(Schema.toStandardSchemaV1(User())), echo);
    expect(service.run({ name: " Ada " })).toEqual({ name: "Ada" });
    expect(thrownBy(() => service.run({ name: 1 })).issues[0].path).toEqual([0, "name"]);
    expect(serviceWith(validate(Schema.is(Schema.String)), echo).run("Ada")).toBe("Ada");
  });
});

describe("Yup", () => {
  const User = yup.object({ name: yup.string().trim().required() });

  test("is always async, and so needs an async method", async () => {
    expectMisuse(User, { name: "Ada" }, 'a rule is async, so it needs a method declared "async"');
    const service = asyncServiceWith(validate(User), echo);
    expect(await service.run({ name: " Ada " })).toEqual({ name: "Ada" });
    expect((await service.run({}).catch(echo)).issues[0].path).toEqual([0, "name"]);
  });

  test("works anywhere through a predicate", () => {
    const service = serviceWith(
      validate((user) => User.isValidSync(user)),
      echo,
    );
    expect(service.run({ name: "Ada" })).toEqual({ name: "Ada" });
    expect(() => service.run({})).toThrow(ValidationError);
  });
});
