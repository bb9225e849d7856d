import { expect, test } from "vitest";
import { fail } from "./helpers.js";

test.each([undefined, null, 0])("a thrown %s does not pass for an error's text", async (thrown) => {
  const assertion = () =>
    expect(() => {
      throw thrown;
    }).toThrow("text");
  expect(assertion).toThrow("Expected an error with text");
  await expect(expect(Promise.reject(thrown)).rejects.toThrow(/text/)).rejects.toThrow(
    "Expected an error with /text/",
  );
});

test("an error with another text does not pass either", () => {
  expect(() => expect(() => fail(new Error("other"))).toThrow("text")).toThrow("but got 'other'");
});
