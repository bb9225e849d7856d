import { createContainer, inject, injectable, token } from "bedeck";
import { is } from "../support/types.js";

@injectable
export class Mailer {
  send() {}
}
@injectable({ lifetime: "scoped" })
export class FakeMailer extends Mailer {
  sent = 0;
}
export abstract class Plugin {
  abstract name: string;
}
export const Clock = token<() => number>("Clock", () => Date.now);
export const Port = token("Port", () => 80);
export const mailer = inject(Mailer);

export class Signup {
  @inject(Mailer) mailer!: Mailer;
  @mailer private readonly reused!: Mailer;
  @inject(FakeMailer) wider!: Mailer;
  @inject(() => Audit) accessor audit!: Audit;
  @inject(Clock) now!: () => number;
  @inject(() => Port) port!: number;
  @inject(Plugin, { all: true }) plugins!: Plugin[];
  @inject(Plugin, { optional: true }) plugin?: Plugin;

  // @ts-expect-error a mailer is no plugin
  @inject(Mailer) wrong!: Plugin;
  // @ts-expect-error a mailer may not be a fake one
  @inject(Mailer) narrower!: FakeMailer;
  // @ts-expect-error a port is a number
  @inject(Port) text!: string;
  // @ts-expect-error an audit is no mailer
  @inject(() => Audit) accessor lazy!: Mailer;
  // @ts-expect-error it may be missing
  @inject(Plugin, { optional: true }) needed!: Plugin;
  // @ts-expect-error it is a list
  @inject(Plugin, { all: true }) one!: Plugin;
  // @ts-expect-error no string tokens
  @inject("Mailer") named!: Mailer;
  // @ts-expect-error a method
  @inject(Mailer) method() {}
  // @ts-expect-error no parentheses
  @inject bare!: Mailer;
}

export class Audit {
  entries = 0;
  @inject(Signup) accessor signup!: Signup;
}

// @ts-expect-error the container has no argument to pass
@injectable
export class NeedsArgument {
  constructor(readonly port: number) {}
}

export const app = createContainer()
  .provide(Mailer, { class: FakeMailer, dispose: (made) => is<Mailer>()(made) })
  .provide(Port, { factory: (container) => container.get(Clock)() })
  .provide(Plugin, { asyncFactory: async () => ({ name: "" }), multi: true });
app.provide(token<{ env: "dev" | "prod"; pair: [string, number] }>("Config"), {
  factory: () => ({ env: "dev", pair: ["", 1] }),
});
is<Mailer>()(app.get(Mailer));
is<number>()(app.createScope().get(Port));
is<Plugin[]>()(app.get(Plugin, { all: true }));
is<Plugin | undefined>()(app.get(Plugin, { optional: true }));
// @ts-expect-error a port is a number
app.provide(Port, { value: "80" });
// @ts-expect-error a mailer may not be a fake one
app.provide(FakeMailer, { class: Mailer });
// @ts-expect-error async factories are for singletons
app.provide(Port, { asyncFactory: async () => 1, lifetime: "scoped" });

is<boolean>()(app.has(Port));
is<NeedsArgument>()(app.run(() => new NeedsArgument(80)));
app.createScope().provide(Port, { asyncFactory: async (scope) => scope.get(Clock)() });
// @ts-expect-error no string tokens
app.has("Port");

export class Hidden {
  hidden = true;
  private constructor() {}
}

@injectable({
  lifetime: "scoped",
  deps: [
    Mailer,
    Port,
    () => Later,
    [Plugin, { all: true }],
    [() => Clock, { optional: true }],
    Hidden,
  ],
})
export class Orders {
  constructor(
    _mailer: Mailer,
    _port: number,
    _later: Later,
    _plugins: Plugin[],
    _clock: (() => number) | undefined,
    _hidden: Hidden,
    _leftOut = 5,
  ) {}
}

@injectable({ deps: [Port, Mailer] })
export class Later extends Mailer {
  constructor(
    readonly port: number,
    readonly inner: Mailer,
  ) {
    super();
  }
}

// @ts-expect-error the wrong order
@injectable({ deps: [Mailer, Port] })
export class WrongOrder extends Later {}
// @ts-expect-error a plugin is no mailer
@injectable({ deps: [Port, Plugin] })
export class WrongType extends Later {}
// @ts-expect-error an entry is missing
@injectable({ deps: [Port] })
export class Missing extends Later {}
// @ts-expect-error deps are not inherited
@injectable()
export class Inheriting extends Later {}
// @ts-expect-error it may be missing
@injectable({ deps: [Port, [Mailer, { optional: true }]] })
export class MayBeMissing extends Later {}
// @ts-expect-error the function gives no token
@injectable({ deps: [Port, () => "Mailer"] })
export class NoToken extends Later {}

app.provide(Mailer, {
  class: Later,
  deps: [Port, FakeMailer],
  dispose: (made) => is<Mailer>()(made),
});
// @ts-expect-error the wrong order
app.provide(Mailer, { class: Later, deps: [FakeMailer, Port] });
// @ts-expect-error deps must be repeated here
app.provide(Mailer, { class: Later });
// @ts-expect-error the class does not fit the token
app.provide(Plugin, { class: Later, deps: [Port, Mailer] });
// @ts-expect-error deps are for a class
app.provide(Port, { value: 1, deps: [Port] });

class Polite {
  constructor(readonly words: string) {}
  greet() {}
}
const AnyGreeter = token<{ greet(): void }>("AnyGreeter");
createContainer()
  .provide(AnyGreeter, { alias: Polite })
  .provide(AnyGreeter, { alias: token<Polite>("Polite"), multi: true });
// @ts-expect-error: the target does not fit.
createContainer().provide(AnyGreeter, { alias: Date });
// @ts-expect-error: the target is wider than the token.
createContainer().provide(Polite, { alias: AnyGreeter });
// @ts-expect-error: an alias has its target's lifetime.
createContainer().provide(AnyGreeter, { alias: Polite, lifetime: "scoped" });
// @ts-expect-error: an alias has its target's disposal.
createContainer().provide(AnyGreeter, { alias: Polite, dispose() {} });
