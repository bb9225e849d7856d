import { createContainer, defaultContainer, inject, injectable, resetAll, token } from "bedeck";
import { afterEach, expect, test, vi } from "vitest";
import { fail, heapUsed, isCollected, heavyTest } from "../support/helpers.js";

const dispose = vi.fn();
const Database = token("Database");
@injectable
class Mailer {
  [Symbol.dispose] = dispose;
}
class Signup {
  @inject(Mailer) mailer;
}

afterEach(resetAll);

test.each(["first", "second"])("the %s test can provide a fake of its own", (value) => {
  expect(defaultContainer.provide(Mailer, { value })).toBe(defaultContainer);
  expect([new Signup().mailer, defaultContainer.get(Mailer)]).toEqual([value, value]);
});

test("singletons are forgotten and not disposed of, even after a garbage collection", async () => {
  const before = new WeakRef(new Signup().mailer);
  await heapUsed();
  resetAll();
  expect(await isCollected(before)).toBe(true);
  expect(new Signup().mailer).toBeInstanceOf(Mailer);
  expect(dispose).not.toHaveBeenCalled();
});

test("providers, async factories and a disposal are forgotten", async () => {
  await defaultContainer.provide(Database, { asyncFactory: fail }).dispose();
  resetAll();
  await defaultContainer.start();
  expect(defaultContainer.has(Database)).toBe(false);
  expect(defaultContainer.get(Mailer)).toBeInstanceOf(Mailer);
});

test("other containers, and scopes made earlier, keep what they have", () => {
  const containers = [createContainer(), defaultContainer.createScope()];
  const before = containers.map((container) => container.get(Mailer));
  resetAll();
  containers.forEach((container, index) => expect(container.get(Mailer)).toBe(before[index]));
  expect(defaultContainer.get(Mailer)).not.toBe(before[1]);
});

heavyTest("another copy of the package resets the same default container", async () => {
  vi.resetModules();
  const other = await import("bedeck");
  expect(other.resetAll).not.toBe(resetAll);
  defaultContainer.provide(Database, { value: "fake" });
  expect(other.defaultContainer.get(Database)).toBe("fake");
  other.resetAll();
  expect([defaultContainer.has(Database), other.defaultContainer.has(Database)]).toEqual([
    false,
    false,
  ]);
});

test("a factory that forwards defaultContainer does not get it disposed of", async () => {
  const Root = token("Root", () => defaultContainer);
  for (const container of [createContainer(), defaultContainer.createScope(), defaultContainer]) {
    expect(container.get(Root).get(Mailer)).toBeInstanceOf(Mailer);
    await container.dispose();
  }
  expect(dispose).toHaveBeenCalledOnce();
  dispose.mockClear();
});
