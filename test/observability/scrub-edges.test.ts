import { logged } from "bedeck";
import { expect, test, vi } from "vitest";
import { serviceWith } from "../support/helpers.js";

test.each([
  ["max_tokens=100", "max_tokens=100"],
  ["max_tokens=abc100", "max_tokens=[redacted]"],
  ["max_tokens=100abc", "max_tokens=[redacted]"],
  ['{"password":{"token":"a"},"page":2}', '{"password":"[redacted]","page":2}'],
])("only a whole number passes for a count, and a value is redacted once: %s", (text, shown) => {
  const sink = vi.fn();
  serviceWith(logged({ sink }), () => {}).run(text);
  expect(sink.mock.calls[0][0].args).toEqual([shown]);
});
