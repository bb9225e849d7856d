import { settle } from "../core/async/settle.js";
import { calledOnly } from "../core/decorator/factories.js";
import { handlesOf } from "../core/decorator/handles.js";
import { refuseGenerator, type Member } from "../core/decorator/member.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import type {
  AnyMethodDecorator,
  ArgumentsOf,
  Exactly,
  MemberName,
  MemberOf,
  NeedsArguments,
} from "../core/types.js";
import { aFunction, checkOption } from "../core/util/options.js";
import { describe, isThenable } from "../core/util/values.js";
import { MEMOIZED, STORED } from "./handles.js";

/** The arguments of the member that `@invalidates` names. Any will do while the class is unknown. */
export type InvalidatedArguments<This, Name extends PropertyKey> = unknown extends This
  ? unknown[]
  : ArgumentsOf<MemberOf<This, Name>, []>;

/** The ways to write `@invalidates`. */
export interface InvalidatesSignatures extends NeedsArguments<'@invalidates("load")'> {
  <This, Args extends unknown[], Target, Name extends PropertyKey>(
    name: Name & (unknown extends This ? Name : MemberName<This, Name>),
    pick?: (
      this: This,
      ...args: ArgumentsOf<Target, Args>
    ) => readonly [...Exactly<InvalidatedArguments<This, Name>>],
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/**
 * After this method succeeds, drops a result of a `@memoize` or `@cached` member of the same
 * instance. `pick` gives that member's arguments; without it, the whole cache is cleared.
 *
 * @example
 * class Users {@memoize
 *   async load(id: string) {
 *     return db.user(id);
 *   }
 * }
 * class EditableUsers extends Users {@invalidates("load", (user) => [user.id])
 *   async save(user: User) {
 *     await db.save(user);
 *   }
 * }
 */
export const invalidates: InvalidatesSignatures = /* @__PURE__ */ calledOnly(
  "invalidates",
  (name: PropertyKey, pick?: (this: object, ...args: unknown[]) => unknown) =>
    wrapMethod("invalidates", (method, member) => {
      checkOption(member, "name", name, [
        "the name of a member",
        (value) => typeof value === "string" || typeof value === "symbol",
      ]);
      if (pick !== undefined) checkOption(member, "pick", pick, aFunction);
      refuseGenerator(method, member);

      return function (...args) {
        const picked = pick && checkedArguments(pick.apply(this, args), member, this);
        const drop = prepareDrop(this, name, picked, member);
        const outcome = method.apply(this, args);
        if (isThenable(outcome)) {
          return settle(
            () => outcome,
            (result) => drop().then(() => result),
          );
        }
        void drop();
        return outcome;
      };
    }),
);

function checkedArguments(picked: unknown, member: Member, self: object): unknown[] {
  if (Array.isArray(picked)) return picked;
  throw member.misuse(`its function must return an array, got ${describe(picked)}.`, self);
}

/**
 * Works out the keys before the body runs: it may change the arguments, and a mistake found after
 * the write would leave the cache wrong. The function returned drops them, and never rejects.
 */
function prepareDrop(
  self: object,
  name: PropertyKey,
  args: unknown[] | undefined,
  member: Member,
): () => Promise<unknown> {
  const memos = handlesOf(MEMOIZED, self, name).map((cache) => {
    const memory = cache.cacheFor(self);
    const path = args && cache.keyOf(self, args);
    return (): void => {
      if (path) memory.delete(path);
      else memory.clear();
    };
  });
  const stores = handlesOf(STORED, self, name).map((store) => {
    if (!args) {
      throw member.misuse(
        `a store cannot be cleared. Pass a function that gives the arguments of ${String(name)}.`,
        self,
      );
    }
    const key = store.keyOf(self, args);
    return (): Promise<void> =>
      store.delete(key).catch((error: unknown) => {
        store.report(self, error);
      });
  });
  const drops = [...memos, ...stores];
  if (drops.length === 0) {
    throw member.misuse(
      `${String(name)} has no @memoize or @cached. Add one, or check the name.`,
      self,
    );
  }
  return () => Promise.all(drops.map((drop): unknown => drop()));
}
