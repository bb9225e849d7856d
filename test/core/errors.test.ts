import { CircuitOpenError, PermissionDeniedError, RateLimitError, ValidationError } from "bedeck";
import { expect, test } from "vitest";

test.each([
  [400, () => new ValidationError("A.b", [])],
  [401, () => new PermissionDeniedError("A.b", "unauthenticated", "x")],
  [403, () => new PermissionDeniedError("A.b", "forbidden", "x")],
  [429, () => new RateLimitError("A.b", 1)],
])("a %i has a statusCode and expose that are writable and hidden", (status, make) => {
  const { statusCode, expose } = Object.getOwnPropertyDescriptors(make());
  expect(statusCode).toMatchObject({ value: status, writable: true, enumerable: false });
  expect(expose).toMatchObject({ value: false, writable: true, enumerable: false });
});

test("a 500 has neither", () => {
  const error = new ValidationError("A.b", [], 500);
  expect(["statusCode" in error, "expose" in error]).toEqual([false, false]);
});

test.each([
  ["CircuitOpenError", () => new CircuitOpenError("A.b", 1)],
  ["ValidationError", () => new ValidationError("A.b", [])],
])("a %s says that another attempt is of no use", (_, make) => {
  expect(make().retryable).toBe(false);
});
