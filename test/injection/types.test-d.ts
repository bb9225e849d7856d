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
