import { isThenable } from "../core/values.js";
import type { DenialReason } from "./errors.js";
import type { Demand } from "./requirement.js";

export type Verdict = "granted" | DenialReason;

/** The application's part in a decision. Any of its answers may be a promise. */
export interface Policy {
  getUser(self: unknown): unknown;
  can(user: unknown, permission: string, self: unknown, args: unknown[]): unknown;
  onlyIf: ((user: unknown, self: unknown, args: unknown[]) => unknown) | undefined;
  /** Turns a pending answer into a promise, or throws if the caller cannot wait for one. */
  wait(pending: PromiseLike<unknown>, subject: string, self: unknown): Promise<unknown>;
}

/** Decides one call, synchronously unless an answer is a promise. Only an exact `true` grants. */
export function judge(
  policy: Policy,
  demand: Demand,
  self: unknown,
  args: unknown[],
): Verdict | Promise<Verdict> {
  const user = policy.getUser(self);
  if (!isThenable(user)) return judgeUser(policy, demand, self, args, user, 0);
  return policy
    .wait(user, "the user lookup", self)
    .then((found) => judgeUser(policy, demand, self, args, found, 0));
}

/** Goes through the permissions from `index` on, and stops at the first that settles the matter. */
function judgeUser(
  policy: Policy,
  demand: Demand,
  self: unknown,
  args: unknown[],
  user: unknown,
  index: number,
): Verdict | Promise<Verdict> {
  if (!user) return "unauthenticated";
  const { permissions, needsAll } = demand;
  const next = (answer: unknown): Verdict | Promise<Verdict> => {
    const isHeld = answer === true;
    if (isHeld === needsAll && index + 1 < permissions.length) {
      return judgeUser(policy, demand, self, args, user, index + 1);
    }
    return isHeld ? judgeCondition(policy, self, args, user) : "forbidden";
  };
  const answer = policy.can(user, permissions[index] as string, self, args);
  return isThenable(answer) ? policy.wait(answer, '"can"', self).then(next) : next(answer);
}

function judgeCondition(
  policy: Policy,
  self: unknown,
  args: unknown[],
  user: unknown,
): Verdict | Promise<Verdict> {
  if (!policy.onlyIf) return "granted";
  const answer = policy.onlyIf(user, self, args);
  return isThenable(answer)
    ? policy.wait(answer, '"onlyIf"', self).then(verdictOf)
    : verdictOf(answer);
}

function verdictOf(answer: unknown): Verdict {
  return answer === true ? "granted" : "forbidden";
}
