import type { ArgumentsOf, MemberOf, Misuse } from "../types.js";
import type { CheckedDecorator, MemberCheck } from "./member-check.js";

/**
 * The name of a property that a context must have: `"kind"`, which all have, if `Actual` fits
 * `Expected`, and otherwise `Sentence`. As a property's name, a test of a class's type parameter
 * goes by its constraint, where any other conditional type would stay unresolved.
 */
export type Mismatch<Actual, Expected, Sentence extends string> = unknown extends Expected
  ? "kind"
  : [Actual] extends [Expected]
    ? "kind"
    : Actual extends Expected
      ? "kind"
      : Sentence;

/** A `Mismatch` for each member of `This`, which may be `private` or `protected` in `Host`. */
export type HostMismatch<Host, This> = {
  [Name in keyof This]-?: Mismatch<
    Partial<Pick<This, Name>> extends Pick<This, Name>
      ? unknown extends MemberOf<Host, Name>
        ? undefined
        : MemberOf<Host, Name>
      : MemberOf<Host, Name>,
    This[Name],
    `give the class a member ${Name & string} that fits the decorator's "this"`
  >;
}[keyof This];

/** A `Mismatch` for each argument that a wrapper takes. */
export type ArgumentMismatch<
  Given extends unknown[],
  Taken extends unknown[],
  Named extends keyof Taken = `${number}` & keyof Taken,
  Sentence extends string = "decorate a method whose arguments fit the wrapper's",
> =
  | {
      [At in Named]: Mismatch<
        At extends keyof Given
          ? Given[At]
          : number extends Given["length"]
            ? Given[number]
            : undefined,
        Taken[At],
        Sentence
      >;
    }[Named]
  // A rest parameter takes all that the named ones leave. Any far index gives its type.
  | Mismatch<
      { [At in keyof Given]-?: At extends Named ? never : Given[At] }[number],
      number extends Taken["length"] ? Taken[99] : unknown,
      Sentence
    >;

/** Checks that a class has what a wrapper needs of `this`, and that a method's arguments fit it. */
export interface WrapperCheck<This, Args extends unknown[]> extends MemberCheck {
  readonly context: Record<
    HostMismatch<this["host"], This> | ArgumentMismatch<ArgumentsOf<this["member"], []>, Args>,
    unknown
  >;
}

/** Checks that a transform can take a member's values, and that the member can hold its results. */
export interface TransformCheck<This, Input, Output> extends MemberCheck {
  readonly context: Record<
    | HostMismatch<this["host"], This>
    | Mismatch<this["member"], Input, "decorate a member whose type the transform can take">,
    unknown
  > &
    (unknown extends Input | Output
      ? unknown
      : | Misuse<"decorate a member that can hold what the transform returns">
        | { access: { set: (self: never, value: Output) => void } });
}

/** `Decorator`, with `Check` added unless `This` and `Given` ask for nothing. */
export type WithCheck<Decorator, This, Given, Check extends MemberCheck> = [
  unknown extends This ? never : keyof This,
  Given extends unknown[]
    ? { [Index in keyof Given]-?: unknown extends Given[Index] ? never : Index }[number]
    : never,
] extends [never, never]
  ? Decorator
  : Decorator extends (value: infer Value, context: infer Context) => void
    ? CheckedDecorator<Value, Context, Check>
    : never;
