import type { UnlessLegacy } from "../types.js";

/**
 * A compile-time test of a decorated member, as a function from types to a type. To write one,
 * extend this and work out `context` from `this["host"]` and `this["member"]`.
 *
 * A generic signature could make the same test, but `compose` would lose it: TypeScript erases the
 * type parameters of a function that it takes apart.
 */
export interface MemberCheck {
  /** The instance type, or the class itself for a static member. */
  readonly host: unknown;
  /** The type of the method, or of the value. */
  readonly member: unknown;
  /** What the decorator's context must then fit: a `Misuse`, if the member fails the test. */
  readonly context: unknown;
}

/** Attaches a check to a decorator's type, for the compiler alone: the property never exists. */
export interface HasCheck<Check extends MemberCheck> {
  readonly "~check"?: Check;
}

/** What a context must fit for its member to pass the checks of all `Decorators`. */
export type RunChecks<Decorators, Host, Member> = Decorators extends [infer First, ...infer Rest]
  ? ("~check" extends keyof First
      ? First extends HasCheck<infer Check>
        ? (Check & { host: Host; member: Member })["context"]
        : unknown
      : unknown) &
      RunChecks<Rest, Host, Member>
  : unknown;

/** A decorator that takes `Value` and `Context`, on the members that pass `Check`. */
export interface CheckedDecorator<
  Value,
  Context,
  Check extends MemberCheck,
> extends HasCheck<Check> {
  <Host, Member, Descriptor>(
    this: UnlessLegacy<Descriptor>,
    value: Value,
    context: Context & {
      access?: {
        has(self: Host): boolean;
        get?(self: never): Member;
        set?(self: never, value: Member): void;
      };
    } & { known: RunChecks<[HasCheck<Check>], Host, Member>; erased: unknown }[unknown extends Host
        ? "erased"
        : "known"],
    _?: Descriptor,
  ): void;
}
