import { isThenable } from "../core/util/values.js";
import type { DenialReason } from "./errors.js";
import type { NormalizedRequirement } from "./requirement.js";

export type Decision = "granted" | DenialReason;

/** The application's part in a decision. Any of its answers may be a promise. */
export interface AccessPolicy {
  can(user: unknown, permission: string, self: unknown, args: unknown[]): unknown;
  onlyIf: ((user: unknown, self: unknown, args: unknown[]) => unknown) | undefined;
  /** Turns a pending answer into a promise, or throws if the caller cannot wait for one. */
  wait(pending: PromiseLike<unknown>, subject: string, self: unknown): Promise<unknown>;
}

type Outcome = Decision | Promise<Decision>;

/** Decides one call, synchronously unless an answer is a promise. Only an exact `true` grants. */
export function authorize(
  policy: AccessPolicy,
  { permissions, needsAll }: NormalizedRequirement,
  found: unknown,
  self: unknown,
  args: unknown[],
): Outcome {
  const after = (answer: unknown, subject: string, next: (answer: unknown) => Outcome): Outcome =>
    isThenable(answer) ? policy.wait(answer, subject, self).then(next) : next(answer);

  const askFrom = (index: number, user: unknown): Outcome =>
    after(policy.can(user, permissions[index] as string, self, args), '"can"', (answer) => {
      const isHeld = answer === true;
      // `all` goes on while permissions are held, and `any` while they are not.
      if (isHeld === needsAll && index + 1 < permissions.length) return askFrom(index + 1, user);
      if (!isHeld) return "forbidden";
      return after(!policy.onlyIf || policy.onlyIf(user, self, args), '"onlyIf"', (condition) =>
        condition === true ? "granted" : "forbidden",
      );
    });

  return after(found, "the user lookup", (user) => (user ? askFrom(0, user) : "unauthenticated"));
}
