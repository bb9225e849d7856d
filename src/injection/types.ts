import type { Exactly, Lenient, Misuse } from "../core/types.js";

/** How long an instance is reused: for its container, for a scope, or not at all. */
export type Lifetime = "singleton" | "scoped" | "transient";

/** Identifies a dependency that is not a class. Tokens with the same name are still different. */
export interface Token<Value> {
  /** For error messages. */
  readonly name: string;
  /** Internal: makes the value where nothing provides one. */
  readonly "~make": ((scope: never) => Value) | undefined;
}

/** A class as a token. It may be abstract, or have a private constructor. */
export interface ClassToken<Value> {
  readonly prototype: Value;
}

/** Anything that can be injected. */
export type Injectable<Value> = Token<Value> | ClassToken<Value>;

/** The options that every kind of provider takes. */
export interface ProviderOptions<Value> {
  /** Adds to the token's providers instead of replacing them. `{ all: true }` reads the list. */
  multi?: boolean;
  /** Used in place of the value's own `Symbol.asyncDispose` or `Symbol.dispose`. */
  dispose?: (value: Value) => unknown;
}

/** Where a container gets the value for a token. */
export type Provider<Value> = ProviderOptions<Value> &
  (
    | { value: Value; lifetime?: undefined }
    | { class: new () => Value; lifetime?: Lifetime }
    | { factory: (container: Container) => Value; lifetime?: Lifetime }
    | { asyncFactory: (container: Container) => PromiseLike<Value>; lifetime?: "singleton" }
  );

/** How many values to ask for. */
export interface InjectOptions {
  /** Gives `undefined` where nothing provides the token. */
  optional?: boolean;
  /** Gives an array of the values of all its providers. */
  all?: boolean;
}

/** What asking for a `Value` with these options gives. */
export type Injected<Value, Options> = Options extends { all: true }
  ? Value[]
  : Options extends { optional: infer Optional }
    ? Value | (true extends Optional ? undefined : never)
    : Value;

/** `AsyncDisposable`, for programs whose `lib` has it. */
export type MaybeAsyncDisposable = typeof Symbol extends { asyncDispose: infer Key extends symbol }
  ? Record<Key, () => Promise<void>>
  : object;

/** Builds objects and keeps them for their lifetimes. A scope is a container too. */
export type Container = MaybeAsyncDisposable & {
  /** Says where a token's value comes from here, and in the scopes below. */
  provide<
    Value,
    Given extends Lenient<Provider<Value>, "value" | "class" | "factory" | "asyncFactory"> & {
      deps?: undefined;
    },
  >(
    token: Injectable<Value>,
    provider: Given,
  ): Container;
  /**
   * The same, for a class whose constructor takes the values of `deps`, or for an `alias`: another token
   * or class, whose instance this token then gives.
   */
  provide<Value, const Deps extends readonly Dependency[]>(
    token: Injectable<Value>,
    provider:
      | (Lenient<ProviderOptions<Exactly<Value>> & { lifetime?: Lifetime }> & {
          class:
            | Misuse<"list a token in deps for each parameter of the constructor, in order">
            | (new (...args: DependencyValues<Deps>) => Exactly<Value>);
          deps: Deps;
        })
      | {
          alias: Injectable<Exactly<Value>>;
          multi?: boolean | undefined;
          lifetime?: never;
          deps?: never;
          dispose?: never;
        }
      // The other forms again, because TypeScript 7 explains only the last overload.
      | (Exclude<Provider<Exactly<Value>>, { class: unknown }> & { deps?: never }),
  ): Container;
  /** The value for a token, made if need be. It is always synchronous. */
  get<Value, const Options extends Lenient<InjectOptions> = object>(
    token: Injectable<Value>,
    options?: Options,
  ): Injected<Value, Options>;
  /** Whether the token has a provider here or above, or provides itself. It builds nothing. */
  has(token: Injectable<unknown>): boolean;
  /**
   * Calls a synchronous callback, and returns its result. Objects that it makes with `new` get their
   * fields from this container, as in `container.run(() => new Job(id))`.
   *
   * @throws TypeError if the callback is `async` or a generator.
   */
  run<Result>(callback: () => Result): Result;
  /** Runs the async factories provided on this container, in order, but not those above it. */
  start(): Promise<void>;
  /** A container below this one, with scoped services and providers of its own. */
  createScope(): Container;
  /**
   * Disposes of what this container made, dependents first. If some fail, it goes on and then
   * rejects with an `AggregateError`. After this the container refuses `get`.
   */
  dispose(): Promise<void>;
};

/** What gives one parameter of a constructor its value. `() => Class` is for a class not defined yet. */
export type Dependency =
  | Injectable<unknown>
  | (() => Injectable<unknown>)
  | readonly [Injectable<unknown> | (() => Injectable<unknown>), Lenient<InjectOptions>];

/** The value of a token, or of the token that a function returns. */
export type TokenValue<Given> =
  Given extends Token<infer Value>
    ? Value
    : Given extends abstract new (...args: never) => infer Instance
      ? Instance
      : Given extends () => infer Later
        ? TokenValue<Later>
        : Given extends ClassToken<infer Instance>
          ? Instance
          : unknown;

/** The arguments that a container makes of `Deps`. */
export type DependencyValues<Deps extends readonly unknown[]> = {
  -readonly [Index in keyof Deps]: Deps[Index] extends readonly [infer Given, infer Options]
    ? Injected<TokenValue<Given>, Options>
    : TokenValue<Deps[Index]>;
};
