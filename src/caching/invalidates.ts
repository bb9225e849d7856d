import { observableWarning } from "../core/async/observable.js";
import { settle } from "../core/async/settle.js";
import { requiredArguments } from "../core/decorator/factories.js";
import { refuseGenerator } from "../core/decorator/member.js";
import { checkOption } from "../core/decorator/options.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import { notesOf } from "../core/stack/notes.js";
import { isRefusal } from "../core/stack/refusals.js";
import type {
  AnyMethodDecorator,
  ArgumentsOf,
  Exactly,
  MemberName,
  MemberOf,
  Method,
  Misuse,
  NeedsArguments,
} from "../core/types.js";
import { describe, isFunction, isThenable } from "../core/util/values.js";
import { dropByName, dropByTags, type Invalidation } from "./invalidation.js";
import type { Tag } from "./keys/tag.js";

/** The arguments of the member that `@invalidates` names. Any will do while the class is unknown. */
export type InvalidatedArguments<This, Name extends PropertyKey> = unknown extends This
  ? unknown[]
  : ArgumentsOf<MemberOf<This, Name>, []>;

/** The ways to write `@invalidates`. */
export interface InvalidatesSignatures extends NeedsArguments<'@invalidates("load")'> {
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

/**
 * Drops cached results after this method has run, even if it fails, because the write may have landed.
 * Give it a function that picks tags. Or name a `@memoize` or `@cached` member of the same instance,
 * with a function that picks that member's arguments; without one, its whole cache is cleared.
 *
 * @example
 * `@memoize async load(id: string) { return db.user(id); }`
 * `@invalidates("load", (user) => [user.id]) async save(user: User) { await db.save(user); }`
 */
export const invalidates = /* @__PURE__ */ requiredArguments(
  "invalidates",
  (target: PropertyKey | Method, pick?: Method) =>
    wrapMethod("invalidates", (method, member) => {
      if (!isFunction(target) || pick !== undefined) {
        checkOption(member, "name", target, [
          "the name of a member",
          (value) => typeof value === "string" || typeof value === "symbol",
        ]);
      }
      if (pick !== undefined) checkOption(member, "pick", pick, "function");
      refuseGenerator(method, member);
      const { accepted = { count: 0 } } = notesOf(member.context);
      const warnOfObservable = observableWarning(member);

      function invalidationFor(self: object, args: unknown[]): Invalidation {
        if (isFunction(target)) return dropByTags(target.apply(self, args), member, self);
        if (!pick) return dropByName(target, undefined, member, self);
        const picked = pick.apply(self, args);
        if (Array.isArray(picked)) return dropByName(target, picked, member, self);
        throw member.misuse(`its function must return an array, got ${describe(picked)}.`, self);
      }

      return function (...args) {
        // Picked before the body runs: it may change the arguments, and a mistake found after the
        // write would leave the cache wrong.
        const drop = invalidationFor(this, args);
        const countBefore = accepted.count;
        const dropAfter = (error: unknown, count = accepted.count): Promise<unknown> =>
          isRefusal(error, accepted) && count === countBefore ? Promise.resolve() : drop("failed");

        let outcome: unknown;
        try {
          outcome = method.apply(this, args);
        } catch (error) {
          void dropAfter(error);
          throw error;
        }
        if (!isThenable(outcome)) {
          warnOfObservable(outcome, this);
          void drop("succeeded");
          return outcome;
        }

        // A promise that has been rejected already must not be blamed for the calls that follow in this tick.
        let countIfSettled: number | undefined = accepted.count;
        const done = settle(
          () => outcome,
          (result) => {
            warnOfObservable(result, this);
            return drop("succeeded").then(() => result);
          },
          (error) => dropAfter(error, countIfSettled).then(() => Promise.reject(error)),
        );
        void Promise.resolve().then(() => (countIfSettled = undefined));
        return done;
      };
    }),
) as InvalidatesSignatures;
