import { createContainer, token } from "bedeck";
import { expect, test } from "vitest";
import { thrownBy } from "../support/helpers.js";

test("a missing provider is not worth a retry", () => {
  expect(thrownBy(() => createContainer().get(token("Url"))).retryable).toBe(false);
});

test("a bad entry of deps is named by its place", () => {
  class Orders {}
  const provider = { class: Orders, deps: [token("Url"), undefined] };
  const error = thrownBy(() => createContainer().provide(Orders, provider));
  expect(error.message).toContain("provide(Orders): in deps[1], it needs a class or a token");
});

test("a chain may be 400 deep, and no more", () => {
  const link = (depth) =>
    token("Link", (container) => depth === 1 || container.get(link(depth - 1)));
  expect(createContainer().get(link(400))).toBe(true);
  expect(thrownBy(() => createContainer().get(link(401))).message).toContain("over 400");
});
