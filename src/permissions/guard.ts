import { awaitCheck } from "../core/async/await-check.js";
import type { Member } from "../core/decorator/member.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import type { AnyMethodDecorator, Returning } from "../core/types.js";
import { aFunction, checkOption, checkOptions } from "../core/util/options.js";
import { isThenable } from "../core/util/values.js";
import { judge, type Policy, type Verdict } from "./authorize.js";
import { PermissionDeniedError } from "./errors.js";
import { holds } from "./has-permission.js";
import { demandOf } from "./requirement.js";

/** The options of a permission guard. */
export interface GuardOptions<This = unknown, User = unknown, Args extends unknown[] = unknown[]> {
  /** A further condition, asked once the permissions are held. Only an exact `true` grants. */
  onlyIf?: (this: This, user: User, ...args: Args) => Returning<boolean>;
}

/** Where a guard finds its user, and what it does with a denial. */
export interface Authority extends Pick<Policy, "can"> {
  getUser(self: unknown): unknown;
  /** Throws the error, or returns what the caller gets instead. */
  deny(error: PermissionDeniedError, self: unknown): unknown;
}

/** The decorator behind both `requiresPermission` and `definePermissions`. */
export function guard(
  requirement: unknown,
  options: GuardOptions,
  authorityFor: (member: Member) => Authority,
): AnyMethodDecorator {
  return wrapMethod(
    "requiresPermission",
    (method, member) => {
      const demand = demandOf(requirement, member);
      checkOptions(member, options, { onlyIf: aFunction });
      const { onlyIf } = options;
      // An `onlyIf` that a circular import left undefined must not turn into no condition at all.
      if ("onlyIf" in options) checkOption(member, "onlyIf", onlyIf, aFunction);
      const authority = authorityFor(member);
      const policy: Policy = {
        can: authority.can,
        onlyIf: onlyIf && ((user, self, args) => onlyIf.call(self, user, ...args)),
        wait: (pending, subject, self) => awaitCheck(pending, subject, member, self),
      };

      function proceed(verdict: Verdict, self: object, args: unknown[]): unknown {
        if (verdict === "granted") return method.apply(self, args);
        const error = new PermissionDeniedError(member.label(self), verdict, demand.required);
        return authority.deny(error, self);
      }

      function decide(this: object, user: unknown, ...args: unknown[]): unknown {
        const verdict = judge(policy, demand, user, this, args);
        if (typeof verdict === "string") return proceed(verdict, this, args);
        return verdict.then((settled) => proceed(settled, this, args));
      }

      // The fast path: one permission, found in the user's own list, needs no more than that look.
      const { getUser, can } = authority;
      const only =
        can === holds && !onlyIf && typeof demand.required === "string" && demand.required;
      return function (...args) {
        const user = getUser(this);
        if (only && user && !isThenable(user) && holds(user, only)) return method.apply(this, args);
        return decide.call(this, user, ...args);
      };
    },
    { guards: true },
  );
}
