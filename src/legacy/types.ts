import type {
  AnyFunction,
  HasCheck,
  MemberCheck,
  MethodLike,
  Misuse,
  ResultOf,
  RunChecks,
} from "../index.js";

/** Makes the argument of this type optional: a field has no descriptor, and a class no key. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type
export type Absent = void;

/**
 * A decorator for `experimentalDecorators`, by the arguments that it takes. No call fits its first
 * signature, which words the error on a field or a class, and lets it pass for `MethodDecorator`, as
 * Nest's `applyDecorators` demands. The empty rest parameter keeps it out of the errors on a method.
 */
export interface LegacyDecorator<
  This,
  Descriptor,
  Key = string | symbol,
  Advice extends string = "turn on experimentalDecorators; if it is on, decorate a method",
> {
  (this: Misuse<Advice>, target: unknown, key?: unknown, ...none: []): void;
  (target: This, key: Key, descriptor: Descriptor): void;
  /** Tells our decorators from foreign ones, for the compiler alone: the property never exists. */
  readonly "~legacy"?: true;
}

/** A `LegacyDecorator` for the members that pass `Check`. Its verdict is the type of `key`. */
export interface CheckedDecorator<
  This,
  Descriptor,
  Check extends MemberCheck,
> extends HasCheck<Check> {
  (
    this: Misuse<"turn on experimentalDecorators; if it is on, decorate a method">,
    target: unknown,
    key?: unknown,
    ...none: []
  ): void;
  <Host = This, Member = unknown>(
    // A plain `Host` would be erased to `any`, and take `This` with it, when callbacks are typed.
    target: This & (unknown extends Host ? unknown : Host),
    key: {
      known: RunChecks<[HasCheck<Check>], Host, Member>;
      erased: unknown;
    }[unknown extends Host ? "erased" : "known"],
    descriptor: Descriptor & { get?: () => Member },
  ): void;
  readonly "~legacy"?: true;
}

/**
 * The descriptor of a method that fits `Shape`. The compiler's own `TypedPropertyDescriptor` would
 * take only that very type.
 */
export type MethodDescriptor<Shape, Sentence extends string> = Misuse<Sentence> | { value?: Shape };

/** A decorator for methods. */
export type AnyMethodDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = LegacyDecorator<
  This,
  MethodDescriptor<Target & MethodLike<Args, Result>, "decorate a method that fits the options">
>;

/** A decorator for methods that return a promise of `Result`. */
export type AsyncMethodDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = LegacyDecorator<
  This,
  MethodDescriptor<
    Target & MethodLike<Args, Promise<Result> | PromiseLike<Result>>,
    "decorate a method that returns a promise: declare it async, if it is no getter"
  >
>;

/**
 * A decorator for members of the given kinds, whatever their types. The compiler describes a getter,
 * a setter and an accessor alike, so those are told apart only when the class is defined.
 */
export type DecoratorOf<Kind extends DecoratorContext["kind"]> = LegacyDecorator<
  unknown,
  Kind extends "class" | "field"
    ? Absent
    : Kind extends "method"
      ? MethodDescriptor<AnyFunction, "decorate a method">
      : { value?: unknown },
  Kind extends "class" ? Absent | Misuse<"decorate a class"> : string | symbol
>;

/** A decorator for methods, and for getters and setters unless its callbacks need arguments. */
export type MemberDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = LegacyDecorator<
  This,
  | MethodDescriptor<
      Target & MethodLike<Args, Result>,
      "decorate a method or a getter that fits the options"
    >
  | ({ get?: () => Target } & ([] extends Args ? { get?: () => Result } : never))
>;

/** `ResultOf`, for a `Target` that may be the value of a getter and not a method. */
export type ResultOrValueOf<Target, Annotated> = ResultOf<
  Target,
  unknown extends Target ? Annotated : Awaited<Target>
>;

/** The type of a decorator that cannot work under the flag: any use is a compile error. */
export type Unavailable<Sentence extends string> = (
  this: Misuse<Sentence>,
  ...args: unknown[]
) => never;
