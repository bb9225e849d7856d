import { isThenable } from "../core/util/values.js";
import type { DenialReason } from "./errors.js";
import type { Demand } from "./requirement.js";

export type Verdict = "granted" | DenialReason;

/** The application's part in a decision. Any of its answers may be a promise. */
export interface Policy {
  can(user: unknown, permission: string, self: unknown, args: unknown[]): unknown;
  onlyIf: ((user: unknown, self: unknown, args: unknown[]) => unknown) | undefined;
  /** Turns a pending answer into a promise, or throws if the caller cannot wait for one. */
  wait(pending: PromiseLike<unknown>, subject: string, self: unknown): Promise<unknown>;
}

/** One call that is being decided. */
interface Case {
  readonly policy: Policy;
  readonly demand: Demand;
  readonly self: unknown;
  readonly args: unknown[];
  user: unknown;
  /** How many of the permissions have been asked about. */
  asked: number;
}

type Step = (answer: unknown, call: Case) => Verdict | Promise<Verdict>;

/** Decides one call, synchronously unless an answer is a promise. Only an exact `true` grants. */
export function judge(
  policy: Policy,
  demand: Demand,
  user: unknown,
  self: unknown,
  args: unknown[],
): Verdict | Promise<Verdict> {
  const call: Case = { policy, demand, self, args, user: undefined, asked: 0 };
  return isThenable(user) ? later(call, user, "the user lookup", onUser) : onUser(user, call);
}

function onUser(user: unknown, call: Case): Verdict | Promise<Verdict> {
  call.user = user;
  return user ? askNext(call) : "unauthenticated";
}

function askNext(call: Case): Verdict | Promise<Verdict> {
  const permission = call.demand.permissions[call.asked++] as string;
  const answer = call.policy.can(call.user, permission, call.self, call.args);
  return isThenable(answer)
    ? later(call, answer, '"can"', onPermission)
    : onPermission(answer, call);
}

/** `all` goes on while permissions are held, and `any` while they are not. */
function onPermission(answer: unknown, call: Case): Verdict | Promise<Verdict> {
  const { policy, demand } = call;
  const isHeld = answer === true;
  if (isHeld === demand.needsAll && call.asked < demand.permissions.length) return askNext(call);
  if (!isHeld) return "forbidden";
  const condition = !policy.onlyIf || policy.onlyIf(call.user, call.self, call.args);
  return isThenable(condition)
    ? later(call, condition, '"onlyIf"', onCondition)
    : onCondition(condition);
}

function onCondition(answer: unknown): Verdict {
  return answer === true ? "granted" : "forbidden";
}

function later(
  call: Case,
  pending: PromiseLike<unknown>,
  subject: string,
  step: Step,
): Promise<Verdict> {
  return call.policy.wait(pending, subject, call.self).then((answer) => step(answer, call));
}
