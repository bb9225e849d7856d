import {
  createContainer,
  defaultContainer,
  inject,
  injectable,
  InjectionError,
  logged,
  sealed,
  token,
} from "bedeck";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { fail, thrownBy } from "../support/helpers.js";

@injectable
class Mailer {}
class FakeMailer extends Mailer {}
const Clock = token("Clock", () => "real clock");
const Missing = token("Missing");

@injectable({ lifetime: "transient" })
class Signup {
  @inject(Mailer) mailer;
  @inject(Clock) #clock;
  @inject(() => Mailer) accessor later;
  seenInConstructor = this.mailer;
  get clock() {
    return this.#clock;
  }
}

test("a plain new injects from the default container", () => {
  const signup = new Signup();
  const mailer = defaultContainer.get(Mailer);
  expect(
    [signup.mailer, signup.seenInConstructor, signup.later, new Signup().mailer].every(
      (each) => each === mailer,
    ),
  ).toBe(true);
  expect(signup.clock).toBe("real clock");
  const Port = token("Port");
  expect(defaultContainer.provide(Port, { value: 80 })).toBe(defaultContainer);
  expect(
    new (class {
      @inject(Port) port;
    })().port,
  ).toBe(80);
});

test("an object's fields, lazy ones too, come from the container that built it", () => {
  const app = createContainer()
    .provide(Mailer, { class: FakeMailer })
    .provide(Clock, { value: "fake clock" });
  const signup = Object.freeze(app.get(Signup));
  expect([signup.mailer.constructor, signup.clock, signup.later === signup.mailer]).toEqual([
    FakeMailer,
    "fake clock",
    true,
  ]);
  expect(app.provide(Missing, { factory: () => new Signup() }).get(Missing).clock).toBe(
    "fake clock",
  );
  expect(new Signup().clock).toBe("real clock");
});

test("a static field comes from the default container, wherever its class is defined", () => {
  const app = createContainer().provide(Clock, { value: "fake clock" });
  expect(
    app
      .provide(Missing, {
        factory: () =>
          class {
            @inject(Clock) static clock;
          },
      })
      .get(Missing).clock,
  ).toBe("real clock");
});

test("tokens and classes of one name are not confused", () => {
  const named = () => {
    @injectable
    class e {}
    return e;
  };
  const [A, B] = [named(), named()];
  const app = createContainer();
  expect([
    app.get(A) instanceof A,
    app.get(B) instanceof B,
    app.get(token("e", () => 1)),
    app.get(token("e", () => 2)),
  ]).toEqual([true, true, 1, 2]);
});

test("@injectable holds for the finished class, and not for its subclasses", () => {
  @logged({ sink() {} })
  @injectable
  @sealed
  class Replaced {}
  expect(createContainer().get(Replaced)).toBeInstanceOf(Replaced);
  expect(() => createContainer().get(FakeMailer)).toThrow("FakeMailer: nothing provides it.");
});

describe("an accessor", () => {
  test("resolves once, on first read, unless it was set", () => {
    const factory = vi.fn(() => ({}));
    class Holder {
      @inject(Missing) accessor value;
    }
    const app = createContainer()
      .provide(Missing, { factory, lifetime: "transient" })
      .provide(Holder, { class: Holder, lifetime: "transient" });
    const [read, set] = [app.get(Holder), app.get(Holder)];
    set.value = "set";
    expect([set.value, factory.mock.calls.length]).toEqual(["set", 0]);
    expect([read.value === read.value, factory.mock.calls.length]).toEqual([true, 1]);
  });

  test("allows a cycle, and can be read again after a failure", () => {
    @injectable
    class Orders {
      @inject(() => Audit) accessor audit;
      @inject(Missing) accessor missing;
    }
    @injectable
    class Audit {
      @inject(Orders) orders;
    }
    const app = createContainer();
    const orders = app.get(Orders);
    expect(orders.audit.orders).toBe(orders);
    expect(() => orders.missing).toThrow("Orders -> Missing: nothing provides it.");
    app.provide(Missing, { value: "found" });
    expect(orders.missing).toBe("found");
  });
});

test("optional gives undefined or the field's own value, and all gives a list", () => {
  const Plugin = token("Plugin");
  class Host {
    @inject(Missing, { optional: true }) absent;
    @inject(Missing, { optional: true }) fallback = "own";
    @inject(Missing, { optional: true }) accessor lazy = "own";
    @inject(Missing, { all: true }) none;
    @inject(Clock, { all: true }) one;
    @inject(Plugin, { all: true }) many;
  }
  const app = createContainer()
    .provide(Host, { class: Host })
    .provide(Plugin, { value: 1, multi: true })
    .provide(Plugin, { factory: () => 2, multi: true });
  expect([{ ...app.get(Host) }, app.get(Host).lazy]).toEqual([
    { absent: undefined, fallback: "own", none: [], one: ["real clock"], many: [1, 2] },
    "own",
  ]);
});

test("optional does not hide a dependency's own missing dependency", () => {
  @injectable
  class Broken {
    @inject(Missing) missing;
  }
  expect(() => createContainer().get(Broken, { optional: true })).toThrow("Broken -> Missing");
});

test("the chain names once an object that no container is building", () => {
  const Missing = token("Missing");
  class Plain {
    @inject(Missing) missing;
  }
  @injectable
  class Lazy {
    @inject(Missing) accessor missing;
  }
  @injectable
  class Eager {
    @inject(Lazy) lazy;
    missing = this.lazy.missing;
  }
  @injectable
  class Impatient extends Lazy {
    early = this.missing;
  }
  const chainOf = (run) => thrownBy(run).chain;
  expect(chainOf(() => new Plain())).toEqual(["Plain", "Missing"]);
  expect(chainOf(() => new Lazy().missing)).toEqual(["Lazy", "Missing"]);
  expect(chainOf(() => createContainer().get(Eager))).toEqual(["Eager", "Lazy", "Missing"]);
  expect(chainOf(() => createContainer().get(Impatient))).toEqual(["Impatient", "Missing"]);
  const defineStatic = () => {
    class Static {
      @inject(Missing) static missing;
    }
    return Static;
  };
  expect(chainOf(defineStatic)).toEqual(["Static", "Missing"]);
});

test("a cycle that goes back and forth between two scopes is one", () => {
  const Ball = token("Ball");
  const root = createContainer();
  const [left, right] = [root.createScope(), root.createScope()];
  const factory = (scope) => (scope === left ? right : left).get(Ball);
  root.provide(Ball, { factory, lifetime: "scoped" });
  expect(() => left.get(Ball)).toThrow("Ball -> Ball -> Ball: it depends on itself.");
});

test("a missing provider shows the chain, the same each time, until it is provided", () => {
  @injectable
  class Smtp {
    @inject(Missing) host;
  }
  @injectable
  class Outbox {
    @inject(Mailer) mailer;
    @inject(Smtp) smtp;
  }
  const app = createContainer();
  const errors = [1, 2].map(() => thrownBy(() => app.get(Outbox)));
  expect(errors[0]).toBeInstanceOf(InjectionError);
  expect(errors[0].chain).toEqual(["Outbox", "Smtp", "Missing"]);
  expect(errors.map(({ message }) => message)).toEqual(
    Array(2).fill(
      "Outbox -> Smtp -> Missing: nothing provides it. Give the token a factory, or call provide().",
    ),
  );
  expect(app.provide(Missing, { value: "host" }).get(Outbox).smtp.host).toBe("host");
});

test.each([undefined, {}])("the token %j is refused, naming a circular import", (given) => {
  const words =
    /^@inject on mailer: it needs a class or a token, got .*circular import, write @inject\(\(\) => Class\)/;
  expect(
    () =>
      class {
        @inject(given) mailer;
      },
  ).toThrow(words);
  expect(
    () =>
      new (class {
        @inject(() => given) mailer;
      })(),
  ).toThrow(words);
  expect(() => createContainer().get(given)).toThrow(
    /^A token must be a class or made by token\(\).*circular import/,
  );
  expect(() => createContainer().provide(given, { value: 1 })).toThrow(TypeError);
});

test("bad options are refused", () => {
  expect(() => token(1)).toThrow('token: "name" must be a string');
  expect(() => token("Port", 80)).toThrow('token: "factory" must be a function');
  expect(() => {
    @injectable({ lifetime: "request" })
    class Bad {}
    return Bad;
  }).toThrow('@injectable on Bad: "lifetime" must be "singleton", "scoped" or "transient"');
  expect(() => createContainer().get(Mailer, { many: true })).toThrow(
    'get: "many" is not an option',
  );
});

describe.each([1, 30])("a refusal %i links deep has the user's call in its stack", (depth) => {
  const Last = Array.from({ length: depth }).reduce((Previous) => {
    @injectable
    class Link {
      @inject(Previous) next;
    }
    return Link;
  }, Missing);
  class Eager {
    @inject(Last) next;
  }
  class Lazy {
    @inject(Last) accessor next;
  }

  test.each(
    Object.entries({
      callsGet: () => createContainer().createScope().get(Last),
      callsNew: () => new Eager(),
      callsNewInRun: () => createContainer().run(() => new Eager()),
      readsAccessor: () => new Lazy().next,
      callsProvide: () => {
        const app = createContainer();
        app.get(Mailer);
        app.provide(Mailer, { value: 1 });
      },
    }),
  )("%s", (name, call) => {
    const limit = Error.stackTraceLimit;
    onTestFinished(() => void (Error.stackTraceLimit = limit));
    Error.stackTraceLimit = 10;
    const error = thrownBy(call);
    expect(error).toBeInstanceOf(InjectionError);
    expect(error.stack).toMatch(new RegExp(`^InjectionError: .*\\n[^]*at ${name} `));
  });
});

test("a factory's own error keeps its stack", () => {
  const error = new Error("down");
  const { stack } = error;
  const app = createContainer().provide(Missing, { factory: () => fail(error) });
  expect(thrownBy(() => app.get(Missing))).toBe(error);
  expect(error.stack).toBe(stack);
});
