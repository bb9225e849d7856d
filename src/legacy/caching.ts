import * as standard from "../index.js";
import type {
  AnyCachedOptions,
  ArgumentsOf,
  Exactly,
  InvalidatedArguments,
  Lenient,
  MemberName,
  MemoizeOptions,
  Misuse,
  NeedsArguments,
  ResultOf,
  Returning,
  Tag,
} from "../index.js";
import { adaptBareOrCalled, adaptCalledOnly } from "./factories.js";
import type {
  AnyMethodDecorator,
  AsyncMethodDecorator,
  DecoratorOf,
  MemberDecorator,
  ResultOrValueOf,
} from "./types.js";

/** The ways to write `@memoize`. */
export interface LegacyMemoizeSignatures extends MemberDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?: Lenient<
      MemoizeOptions<This, ArgumentsOf<Target, Args>, ResultOrValueOf<Target, Result>>
    >,
  ): MemberDecorator<This, Args, Returning<Result>, Target>;
}

/** Keeps the results of a method, or of a getter that has no setter, in memory. */
export const memoize: LegacyMemoizeSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "memoize",
  standard.memoize,
);

/** The ways to write `@once`. */
export interface LegacyOnceSignatures extends DecoratorOf<"method" | "getter"> {
  (): DecoratorOf<"method" | "getter">;
}

/** Keeps the first result of a method, or of a getter that has no setter, for each instance. */
export const once: LegacyOnceSignatures = /* @__PURE__ */ adaptBareOrCalled("once", standard.once);

/** The ways to write `@cached`. */
export interface LegacyCachedSignatures extends NeedsArguments<"@cached({ store, namespace, ttl })"> {
  <This, Args extends unknown[], Result, Target>(
    options: Lenient<
      AnyCachedOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
      "store" | "namespace" | "ttl"
    >,
  ): AsyncMethodDecorator<This, Args, Result, Target>;
}

/** Keeps the results of an async method in a store that processes share, such as Redis. */
export const cached: LegacyCachedSignatures = /* @__PURE__ */ adaptCalledOnly(
  "cached",
  standard.cached,
);

/** The ways to write `@invalidates`. */
export interface LegacyInvalidatesSignatures extends NeedsArguments<'@invalidates("load")'> {
  <This, Args extends unknown[], Target>(
    tags: (this: This, ...args: ArgumentsOf<Target, Args>) => readonly Tag[],
  ): AnyMethodDecorator<This, Args, unknown, Target>;
  <This, Args extends unknown[], Target, Name extends PropertyKey>(
    name:
      | Misuse<"pass a member's name, or a function that returns a list of tags">
      | (Name & (unknown extends This ? Name : MemberName<This, Name>)),
    pick?: (
      this: This,
      ...args: ArgumentsOf<Target, Args>
    ) => readonly [...Exactly<InvalidatedArguments<This, Name>>],
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/** Drops cached results, by their tags or their member, once the method has run. */
export const invalidates: LegacyInvalidatesSignatures = /* @__PURE__ */ adaptCalledOnly(
  "invalidates",
  standard.invalidates,
);
