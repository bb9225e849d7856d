import { awaitCheck, withChecks } from "../core/async/await-check.js";
import { createGate } from "../core/decorator/gate.js";
import type { Member } from "../core/decorator/member.js";
import { checkOption, checkOptions } from "../core/decorator/options.js";
import { wrapMethod, type Wrapper } from "../core/decorator/wrap-method.js";
import type { AnyMethodDecorator, Method, Returning } from "../core/types.js";
import { isThenable } from "../core/util/values.js";
import { type AccessPolicy, authorize, type Decision } from "./authorize.js";
import { PermissionDeniedError } from "./errors.js";
import { hasPermission } from "./has-permission.js";
import { type NormalizedRequirement, normalizeRequirement } from "./requirement.js";

/** The options of a permission guard. */
export interface GuardOptions<This = unknown, User = unknown, Args extends unknown[] = unknown[]> {
  /** A further condition, asked once the permissions are held. Only an exact `true` grants. */
  onlyIf?: (this: This, user: User, ...args: Args) => Returning<boolean>;
}

/** Where a guard finds its user, and what it does with a denial. */
export interface AuthProvider extends Pick<AccessPolicy, "can"> {
  getUser(self: unknown): unknown;
  /** Throws the error, or returns what the caller gets instead. */
  deny(error: PermissionDeniedError, self: unknown): unknown;
}

/** The decorator behind both `requiresPermission` and `definePermissions`. */
export function createGuard(
  requirement: unknown,
  options: GuardOptions,
  providerFor: (member: Member) => AuthProvider,
): AnyMethodDecorator {
  const wrap: Wrapper = (method, declared) =>
    withChecks(method, declared, (member) => {
      const normalized = normalizeRequirement(requirement, member);
      checkOptions(member, options, { onlyIf: "function" });
      // An `onlyIf` that a circular import left undefined must not turn into no condition at all.
      if ("onlyIf" in options) checkOption(member, "onlyIf", options.onlyIf, "function");
      return guarded(method, member, normalized, options, providerFor(member));
    });
  return wrapMethod("requiresPermission", wrap, { guards: true });
}

function guarded(
  method: Method,
  member: Member,
  requirement: NormalizedRequirement,
  { onlyIf }: GuardOptions,
  { getUser, can, deny }: AuthProvider,
): Method {
  const { required } = requirement;
  const { accepted, refuse } = createGate(member, "denied");
  const policy: AccessPolicy = {
    can,
    onlyIf: onlyIf && ((user, self, args) => onlyIf.call(self, user, ...args)),
    wait: (pending, subject, self) => awaitCheck(pending, subject, member, self),
  };

  function proceed(decision: Decision, self: object, args: unknown[]): unknown {
    if (decision === "granted") {
      accepted.count++;
      return method.apply(self, args);
    }
    const error = new PermissionDeniedError(member.label(self), decision, required);
    refuse(error, self);
    return deny(error, self);
  }

  function decide(this: object, user: unknown, ...args: unknown[]): unknown {
    const decision = authorize(policy, requirement, user, this, args);
    if (typeof decision === "string") return proceed(decision, this, args);
    return decision.then((settled) => proceed(settled, this, args));
  }

  // The fast path: one permission, found in the user's own list, needs no more than that look.
  const isPlain = can === hasPermission && !onlyIf && typeof required === "string";

  return function (...args) {
    const user = getUser(this);
    if (isPlain && user && !isThenable(user) && hasPermission(user, required)) {
      accepted.count++;
      return method.apply(this, args);
    }
    // Spread, so that V8 need not make the array on the fast path.
    return decide.call(this, user, ...args);
  };
}
