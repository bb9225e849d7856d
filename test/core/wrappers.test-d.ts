import {
  compose,
  fallback,
  inject,
  logged,
  optionalArguments,
  range,
  requiresPermission,
  retry,
  token,
  validate,
  wrapAsyncMethod,
  wrapMethod,
  wrapValue,
  type AnyMethodDecorator,
  type AsyncMethodDecorator,
  type DecoratorOf,
  type Transform,
  type Wrapper,
} from "bedeck";
import { is, type User } from "../support/types.js";

export interface Db {
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
}

export const transactional = wrapAsyncMethod(
  "transactional",
  (method) =>
    function (this: { db: Db }, ...args) {
      is<unknown[]>()(args);
      return this.db.transaction(() => method.apply(this, args));
    },
);
export const upper = wrapMethod(
  "upper",
  (method) =>
    function (name: string, ...rest: unknown[]) {
      return method.call(this, name.toUpperCase(), ...rest);
    },
);
export const byId = wrapMethod(
  "byId",
  (method) =>
    function (_first: unknown, row: { id: string }, ...counts: number[]) {
      return method.call(this, row.id, ...counts);
    },
);
export const shouted = wrapMethod(
  "shouted",
  (method: (...args: unknown[]) => string) =>
    function (...args) {
      return method.apply(this, args).toUpperCase();
    },
);
export const tagged = optionalArguments((tag: string = "") =>
  wrapMethod(
    "tagged",
    (method) =>
      function (this: { prefix?: string }, ...args) {
        return method.call(this, this.prefix ?? tag, ...args);
      },
  ),
);
export const trimmed = wrapValue("trimmed", (value: string) => value.trim());
export const scaled = wrapValue(
  "scaled",
  (value: number, _, self: { scale: number }) => value * self.scale,
);
export const stack = compose(logged, compose(retry(3), transactional), upper);
export const clean = compose(
  trimmed,
  validate((text: string) => text !== ""),
);

declare const [wrapper, transform]: [Wrapper, Transform];
is<AnyMethodDecorator>()(wrapMethod("plain", wrapper));
is<AnyMethodDecorator>()(wrapMethod("plain", (method) => method));
is<AnyMethodDecorator>()(
  wrapMethod("plain", () => function (this: unknown, _first: unknown, _second?: unknown) {}),
);
is<AsyncMethodDecorator>()(wrapAsyncMethod("plain", (method) => method));
is<DecoratorOf<"field" | "accessor" | "setter">>()(wrapValue("plain", transform));
is<DecoratorOf<"field" | "accessor" | "setter">>()(wrapValue("plain", (value) => String(value)));

export class Fits {
  private db!: Db;
  protected scale = 2;
  static db: Db;

  @transactional async save(_id: number) {}
  @transactional static async wipe() {}
  @upper greet(_name: string, _times: number) {}
  @upper #secret(_name: string) {}
  @upper untyped(_name: ReturnType<typeof JSON.parse>) {}
  @upper generic<Name extends string>(name: Name) {
    return name;
  }
  @byId link(_from: Date, _to: User, _weight: number, _rank: 1 | 2) {}
  @shouted name() {
    return "";
  }
  @tagged bare() {}
  @stack async all(_name: string) {}
  @trimmed text = "";
  @clean accessor other = "";
  @trimmed set last(_value: string) {}
  @scaled accessor size = 1;

  // @ts-expect-error a number is no string
  @upper count(_id: number) {}
  // @ts-expect-error it may be a number
  @upper either(_id: string | number) {}
  // @ts-expect-error it may be left out
  @upper optional(_name?: string) {}
  // @ts-expect-error there is no argument
  @upper none() {}
  // @ts-expect-error the rest must be numbers
  @byId linkText(_from: Date, _to: User, _weight: string) {}
  // @ts-expect-error the result is no string
  @shouted total() {
    return 1;
  }
  // @ts-expect-error the argument, through compose
  @stack async allByNumber(_id: number) {}
  // @ts-expect-error still only for promises
  @transactional sync() {}
  // @ts-expect-error a number is no string
  @trimmed age = 1;
  // @ts-expect-error the value, through compose
  @clean accessor height = 1;
  // @ts-expect-error `undefined` can be assigned
  @trimmed nickname?: string;
  // @ts-expect-error the field cannot hold any string
  @trimmed mode: "on" | "off" = "on";
  // @ts-expect-error a number is no string
  @trimmed set width(_value: number) {}
}

export class Generic<Row extends User, Store extends Db, Anything> {
  private db!: Store;
  getLoggedInUser(): Row | undefined {
    return undefined;
  }
  @transactional async save(_row: Anything) {}
  @byId link(_from: Anything, _to: Row) {}
  @compose(logged, requiresPermission("a"), fallback(() => []))
  async list(): Promise<Row[]> {
    return [];
  }
  @compose(logged, fallback(() => null))
  async find(): Promise<Row | null> {
    return null;
  }
  // @ts-expect-error it may have no id
  @byId linkAny(_from: Row, _to: Anything) {}
}

export class Lacks {
  prefix = 1;
  // @ts-expect-error no db
  @transactional async save() {}
  // @ts-expect-error no db, through compose
  @stack async all(_name: string) {}
  // @ts-expect-error an optional member of another type
  @tagged bare() {}
  // @ts-expect-error no scale
  @scaled accessor size = 1;
}

export class WrongDb {
  private db: Db | undefined;
  // @ts-expect-error it may be undefined
  @transactional async save() {}
}

export const guarded = compose(logged, requiresPermission("a"));
export const orZero = compose(
  logged,
  fallback(() => 0),
);
export const percent = compose(logged, validate({ returns: range(0, 100) }));

export class Composed {
  @orZero async count() {
    return 1;
  }
  @percent async share() {
    return 1;
  }
  // @ts-expect-error the answer is no string
  @orZero async name() {
    return "";
  }
  // @ts-expect-error the rule's output is no string
  @percent async label() {
    return "";
  }
  // @ts-expect-error no getLoggedInUser
  @guarded remove() {}
}

export class Injected {
  @inject(Date) date!: Date;
  @inject(() => token<number>("Port")) port!: number;
  // @ts-expect-error a string is no token
  @inject(() => "Port") named!: string;
  // @ts-expect-error an instance is no token
  @inject(() => new Date()) now!: Date;
}
