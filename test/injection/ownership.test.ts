// Which container disposes of a value that several of them, or several tokens, can reach.
import { createContainer, token } from "bedeck";
import { expect, test, vi } from "vitest";

test("a container does not dispose of what a scope below it made for one of its singletons", async () => {
  const [Session, Report, dispose] = [token("Session"), token("Report"), vi.fn()];
  const app = createContainer().provide(Session, {
    factory: () => ({}),
    lifetime: "scoped",
    dispose,
  });
  const scope = app.createScope();
  app.provide(Report, { factory: () => [scope.get(Session)] }).get(Report);
  await app.dispose();
  expect(dispose).not.toHaveBeenCalled();
  await scope.dispose();
  expect(dispose).toHaveBeenCalledOnce();
});

test("a provided value stays its owner's, though a factory forwards it", async () => {
  const [Pool, Alias] = [token("Pool"), token("Alias")];
  const pool = { [Symbol.dispose]: vi.fn() };
  const app = createContainer()
    .provide(Pool, { value: pool })
    .provide(Alias, { factory: (container) => container.get(Pool) });
  expect(app.get(Alias)).toBe(pool);
  await app.dispose();
  expect(pool[Symbol.dispose]).not.toHaveBeenCalled();
});
