/**
 * The arguments of a function that nothing is known about. This is the one `any` in the library:
 * parameters are contravariant, so no other element type lets every function fit.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyArguments = any[];

/** Any function at all. */
export type AnyFunction = (...args: AnyArguments) => unknown;

/** A method as a wrapper sees it. */
export type Method = (this: object, ...args: unknown[]) => unknown;

/** A promise-returning method as a wrapper sees it. */
export type AsyncMethod = (this: object, ...args: unknown[]) => Promise<unknown>;

/**
 * A type that nothing fits. It is there so that the compiler's message holds the sentence. All have
 * one shape, so that decorators' types which differ only in their sentences fit each other.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export interface Misuse<Sentence extends string> {
  readonly "~misuse": never;
}

/** `AbortSignal`, written so that the declarations also compile without DOM or Node types. */
export type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Instance } }
  ? Instance
  : { readonly aborted: boolean; readonly reason: unknown };

/**
 * The arguments that a decorator's callbacks receive: those of `Target` when the decorator is
 * written directly on it, or else the ones that the callbacks were annotated with. Without the
 * union, TypeScript 5.2 leaves this unresolved in a class with a constrained type parameter.
 */
export type ArgumentsOf<Target, Annotated extends unknown[]> = Target extends
  ((...args: infer Args) => unknown) | AnyFunction
  ? Args
  : Target extends abstract new (...args: infer Args) => unknown
    ? Args
    : Annotated;

/** The type of a member by its name, be it `private` or `protected`. `unknown` if there is none. */
export type MemberOf<Owner, Name extends PropertyKey> = (Owner &
  Record<PropertyKey, unknown>)[Name];

/**
 * `Name`, provided that `Owner` has such a member. The answer is wrapped and then looked up, because
 * a bare conditional type stays unresolved while `Owner` is the `this` type.
 */
export type MemberName<Owner, Name extends PropertyKey> = (Owner extends unknown
  ? {
      answer: unknown extends MemberOf<Owner, Name>
        ? Misuse<"the class has no member of this name">
        : Name;
    }
  : never)["answer"];

/** A function whose parameters begin with `Args`, because callbacks may leave out trailing ones. */
export type MethodLike<Args extends unknown[], Result> = {
  method(...args: [...Args, ...AnyArguments]): Result;
}["method"];

/** The context of a member of one of the given kinds, in a class whose instances fit `This`. */
export interface ContextOf<Kind extends DecoratorContext["kind"], This = unknown> {
  readonly kind: Kind;
  readonly addInitializer: (initializer: (this: This) => void) => void;
}

/**
 * A decorator's `this`, which the compiler checks before any argument, so that its error names the
 * flag. Only `experimentalDecorators` gives a method's decorator a third argument, the `Descriptor`.
 */
export type UnlessLegacy<Descriptor> = Descriptor extends object
  ? Misuse<"turn off experimentalDecorators, or import from bedeck/legacy">
  : unknown;

/** `UnlessLegacy` for a class's decorator, to which only that flag gives no `Context`. */
export type UnlessLegacyClass<Context> = UnlessLegacy<[Context] extends [never] ? object : unknown>;

/** A decorator that takes `Value` and `Context`. */
export type StandardDecorator<Value, Context> = <Descriptor>(
  this: UnlessLegacy<Descriptor>,
  value: Value,
  context: Context,
  _?: Descriptor,
) => void;

/** A decorator for classes that fit `Class`. */
export type ClassDecoratorOf<Class> = <Context extends ContextOf<"class"> = never>(
  this: UnlessLegacyClass<Context>,
  target: Class,
  context?: Context,
) => void;

/** A decorator for methods. It returns `void` so that generic and overloaded methods survive. */
export type AnyMethodDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = StandardDecorator<
  Misuse<"decorate a method that fits the options"> | (Target & MethodLike<Args, Result>),
  ContextOf<"method", This>
>;

/** A decorator for methods that return a promise of `Result`. */
export type AsyncMethodDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = StandardDecorator<
  | Misuse<"decorate a method that returns a promise: declare it async, if it is no getter">
  | (Target & MethodLike<Args, Promise<Result> | PromiseLike<Result>>),
  ContextOf<"method", This>
>;

/** A decorator for members of the given kinds, whatever their types. */
export type DecoratorOf<Kind extends DecoratorContext["kind"]> = StandardDecorator<
  unknown,
  ContextOf<Kind>
>;

/**
 * The overload that makes forgotten parentheses a readable compile error. TypeScript 7 explains only
 * the last overload that takes as many arguments as it was given, and this is the last. So unless its
 * second argument is a decorator's context or a member's name, it asks for more than any call has.
 */
export type NeedsArguments<Usage extends string> = <Second>(
  value: unknown,
  ...rest: [Second] extends [{ addInitializer: unknown } | string | symbol]
    ? [
        context: Misuse<`this decorator needs arguments, as in ${Usage}`> & Second,
        ...others: unknown[],
      ]
    : [second: never, third: never, fourth: never]
) => never;

/**
 * What a method returns, sync or async, for its result to be a `Result`. `Promise` is named too, here
 * and elsewhere, so that the compiler need not compare it with `PromiseLike` member by member.
 */
export type Returning<Result> = Result | Promise<Result> | PromiseLike<Result>;

/** The awaited result that a decorator's callbacks receive, chosen as in `ArgumentsOf`. */
export type ResultOf<Target, Annotated> = Target extends
  ((...args: AnyArguments) => infer Result) | AnyFunction
  ? Result extends Promise<infer Value> // Far cheaper for the compiler than `Awaited` alone.
    ? Awaited<Value>
    : Awaited<Result>
  : Target extends { get(this: never): infer Value }
    ? Awaited<Value>
    : Annotated;

/** `Type`, kept out of inference. It is `NoInfer`, for compilers older than 5.4. */
export type Exactly<Type> = [Type][Type extends unknown ? 0 : never];

/** Carries the type of a member for the compiler alone: the property never exists. */
export interface Typed<Target> {
  readonly "~target"?: Target;
}

/** The value of a getter, as opposed to a method. */
export type NotFunction =
  string | number | bigint | boolean | symbol | null | undefined | (object & { apply?: undefined });

/** Nothing, if callers who expect `Returned` can be given a `Value`. Otherwise a `Misuse`. */
export type Fits<Value, Returned, Sentence extends string> = [Value] extends [never]
  ? unknown
  : [Value] extends [Awaited<Returned>]
    ? unknown
    : Misuse<Sentence>;

/**
 * `Options` as a signature takes them: all but `Strict` may be `undefined`, which counts as left out.
 * It makes a difference only under `exactOptionalPropertyTypes`.
 */
export type Lenient<Options, Strict = never> = {
  [Name in keyof Options]: Name extends Strict ? Options[Name] : Options[Name] | undefined;
};

/** `Lenient` options, of which those in `Names` may also be a function that gives the number for each call. */
export type WithSettings<Options, Names, This, Args extends unknown[], Strict = never> = {
  [Name in keyof Options]:
    | Options[Name]
    | (Name extends Names ? (this: This, ...args: Args) => number : never)
    | (Name extends Strict ? never : undefined);
};
