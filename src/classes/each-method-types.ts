import type { RunChecks } from "../core/decorator/member-check.js";
import type {
  AnyFunction,
  ContextOf,
  Lenient,
  MemberOf,
  NeedsArguments,
  UnlessLegacyClass,
} from "../core/types.js";

/** The options of `@eachMethod`. */
export interface EachMethodOptions<
  Except extends string = string,
  Inherited extends boolean = boolean,
> {
  /** The methods to leave as they are. They may be inherited or `private`. */
  except?: readonly Except[];
  /** Whether to cover inherited methods too. Default `true`. */
  inherited?: Inherited;
}

/** Whether a decorator compiles on a method of `Host` whose type is `Target`. */
export type FitsMethod<
  Decorator,
  Host,
  Target,
  Context = Omit<ClassMethodDecoratorContext<Host>, "access"> & {
    static: false;
    private: false;
    access: { has(self: Host): boolean; get(self: Host): Target };
  },
> = Decorator extends (method: Target, context: Context) => unknown
  ? Context extends RunChecks<[Decorator], Host, Target>
    ? true
    : false
  : false;

/**
 * Whether a member may be a method, and not a field that holds a function. The compiler can tell
 * only a field that is `readonly` or has a parameter, because it compares methods' parameters both ways.
 * The tests below are, in turn: not `any`, a function, compared like a method, and not `readonly`.
 */
export type MayBeMethod<Host, Name extends keyof Host> = 0 extends 1 & Host[Name]
  ? false
  : Host[Name] extends AnyFunction
    ? ((...args: never[]) => never) extends Host[Name]
      ? (<Probe>(probe: Probe) => Probe extends Pick<Host, Name> ? 1 : 2) extends <Probe>(
          probe: Probe,
        ) => Probe extends Readonly<Pick<Host, Name>> ? 1 : 2
        ? false
        : true
      : false
    : false;

/** A sentence for each public method of `Host`, other than `Skipped`, that a decorator does not fit. */
export type MisfitMethods<Decorator, Host, Skipped> = {
  [Name in Exclude<keyof Host & string, Skipped>]: MayBeMethod<Host, Name> extends false
    ? never
    : FitsMethod<Decorator, Host, Host[Name]> extends true
      ? never
      : `the decorator does not fit the method ${Name}: change it, or add it to "except"`;
}[Exclude<keyof Host & string, Skipped>];

/** A sentence for each of `Names` that `Host` lacks. */
export type MissingMembers<Host, Names extends string> = string extends Names
  ? never
  : {
      [Name in Names]: unknown extends MemberOf<Host, Name>
        ? `"except" names ${Name}, which the class lacks`
        : never;
    }[Names];

/** All that keeps `@eachMethod` from fitting a class whose instances are `Host`, as sentences. */
export type EachMethodProblems<Decorator, Except extends string, Inherited, Host> =
  | MissingMembers<Host, Except>
  | (Inherited extends false
      ? never
      : MisfitMethods<
          Decorator,
          Host,
          Except | "toString" | "toJSON" | "getLoggedInUser" | "handleUnauthorizedUser"
        >);

/** A decorator for classes whose methods fit `Decorator`. */
export type EachMethodDecorator<Decorator, Except extends string, Inherited> = <
  Host,
  Context extends ContextOf<"class"> = never,
>(
  this: UnlessLegacyClass<Context>,
  Class: { readonly prototype: Host } & Record<
    EachMethodProblems<Decorator, Except, Inherited, Host>,
    never
  >,
  context?: Context,
) => void;

/** The ways to write `@eachMethod`. */
export interface EachMethodSignatures extends NeedsArguments<"@eachMethod(decorator)"> {
  // A constraint with a call signature would leak into what the argument's own type infers.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
  <Decorator extends Function, Except extends string = never, Inherited extends boolean = true>(
    decorator: Decorator,
    options?: Lenient<EachMethodOptions<Except, Inherited>> & { kind?: never },
  ): EachMethodDecorator<Decorator, Except, Inherited>;
}
