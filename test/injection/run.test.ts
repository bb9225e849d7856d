import { createContainer, inject, injectable, token } from "bedeck";
import { expect, test, vi } from "vitest";
import { fail, thrownBy } from "../support/helpers.js";

const Mailer = token("Mailer", () => "real");
const Holder = token("Holder");
const containerWith = (value) => createContainer().provide(Mailer, { value });

class Job {
  @inject(Mailer) mailer;
  @inject(Mailer) accessor lazy;
  constructor(id) {
    this.id = id;
  }
}

@injectable({ lifetime: "scoped" })
class Session {}
class Visit {
  @inject(Session) session;
}

test("a factory that a service calls later makes objects with the container's fakes", () => {
  const MakeJob = token("MakeJob", (container) => (id) => container.run(() => new Job(id)));
  @injectable
  class Scheduler {
    @inject(MakeJob) makeJob;
  }
  const job = containerWith("fake").get(Scheduler).makeJob(7);
  expect([job.id, job.mailer, job.lazy, new Job().mailer]).toEqual([7, "fake", "fake", "real"]);
});

test("the innermost container wins, and the outer one is back after a return or a throw", () => {
  const inner = containerWith("inner");
  const mailers = containerWith("outer").run(() => [
    inner.run(() => new Job()).mailer,
    inner.provide(Holder, { class: Job }).get(Holder).mailer,
    thrownBy(() => inner.run(() => fail("thrown"))),
    new Job().mailer,
  ]);
  expect([...mailers, new Job().mailer]).toEqual(["inner", "inner", "thrown", "outer", "real"]);
});

test("an object gets its scope's services, and a singleton made meanwhile does not", () => {
  const app = containerWith("shared").provide(Holder, { class: Job });
  const scope = app.createScope().provide(Mailer, { value: "acme" });
  class Page extends Visit {
    @inject(Holder) singleton;
  }
  const page = scope.run(() => new Page());
  expect(page.session).toBe(scope.get(Session));
  expect([page.singleton.mailer, page.singleton.lazy]).toEqual(["shared", "shared"]);
  expect(() => app.run(() => new Visit())).toThrow("Visit -> Session: it is scoped.");
});

test("a singleton cannot capture a scoped service through run, but may use a scope of its own", () => {
  const holding = (factory) =>
    createContainer().createScope().provide(Holder, { factory, lifetime: "singleton" }).get(Holder);
  expect(() => holding((own) => own.run(() => new Visit()))).toThrow("would outlive it");
  expect(holding((own) => own.createScope().run(() => new Visit())).session).toBeInstanceOf(
    Session,
  );
});

test("a disposed container injects nothing", async () => {
  const app = containerWith("fake");
  await app.dispose();
  expect(() => app.run(() => new Job())).toThrow("Job -> Mailer: the container has been disposed.");
});

test("a callback that would go on later is refused before it starts", () => {
  const body = vi.fn();
  const callbacks = [
    async () => body(),
    (async () => body()).bind(undefined),
    function* () {
      yield body();
    },
    async function* () {
      yield body();
    },
  ];
  for (const callback of callbacks) {
    const error = thrownBy(() => createContainer().run(callback));
    expect(error).toBeInstanceOf(TypeError);
    expect(error.message).toMatch(/^run: the callback cannot be async.*defaultContainer/);
  }
  expect(body).not.toHaveBeenCalled();
  expect(() => createContainer().run(new Job())).toThrow('run: "callback" must be a function');
});
