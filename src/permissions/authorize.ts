import { isThenable } from "../core/util/values.js";
import type { DenialReason } from "./errors.js";
import type { NormalizedRequirement } from "./requirement.js";

export type Decision = "granted" | DenialReason;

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
  readonly normalized: NormalizedRequirement;
  readonly self: unknown;
  readonly args: unknown[];
  user: unknown;
  /** How many of the permissions have been asked about. */
  asked: number;
}

type Step = (answer: unknown, call: Case) => Decision | Promise<Decision>;

/** Decides one call, synchronously unless an answer is a promise. Only an exact `true` grants. */
export function authorize(
  policy: Policy,
  normalized: NormalizedRequirement,
  user: unknown,
  self: unknown,
  args: unknown[],
): Decision | Promise<Decision> {
  const call: Case = { policy, normalized, self, args, user: undefined, asked: 0 };
  return isThenable(user) ? later(call, user, "the user lookup", onUser) : onUser(user, call);
}

function onUser(user: unknown, call: Case): Decision | Promise<Decision> {
  call.user = user;
  return user ? askNext(call) : "unauthenticated";
}

function askNext(call: Case): Decision | Promise<Decision> {
  const permission = call.normalized.permissions[call.asked++] as string;
  const answer = call.policy.can(call.user, permission, call.self, call.args);
  return isThenable(answer)
    ? later(call, answer, '"can"', onPermission)
    : onPermission(answer, call);
}

/** `all` goes on while permissions are held, and `any` while they are not. */
function onPermission(answer: unknown, call: Case): Decision | Promise<Decision> {
  const { policy, normalized } = call;
  const isHeld = answer === true;
  if (isHeld === normalized.needsAll && call.asked < normalized.permissions.length) {
    return askNext(call);
  }
  if (!isHeld) return "forbidden";
  const condition = !policy.onlyIf || policy.onlyIf(call.user, call.self, call.args);
  return isThenable(condition)
    ? later(call, condition, '"onlyIf"', onCondition)
    : onCondition(condition);
}

function onCondition(answer: unknown): Decision {
  return answer === true ? "granted" : "forbidden";
}

function later(
  call: Case,
  pending: PromiseLike<unknown>,
  subject: string,
  step: Step,
): Promise<Decision> {
  return call.policy.wait(pending, subject, call.self).then((answer) => step(answer, call));
}
