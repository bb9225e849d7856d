import type { Member } from "../decorator/member.js";
import type { Method } from "../types.js";
import { ignore, read } from "../util/values.js";

/**
 * Returns the promise of an async check, if the member's callers can wait for it.
 *
 * @throws On a synchronous method, whose callers would take the pending check for its result.
 */
export function awaitCheck<Answer>(
  pending: PromiseLike<Answer>,
  subject: string,
  member: Member,
  self: unknown,
): Promise<Answer> {
  const promise = Promise.resolve(pending);
  if (member.async) return promise;
  promise.catch(ignore);
  throw member.misuse(
    `${subject} is async, so it needs a method declared "async". If it is, a decorator below hides that.`,
    self,
  );
}

/**
 * Wraps a method in checks. `addChecks` is called with the member to pass to `awaitCheck`, which for an
 * `async *` method can wait too: its caller gets a generator whose first step waits for the checks.
 */
export function withChecks(
  method: Method,
  member: Member,
  addChecks: (member: Member) => Method,
): Method {
  if (read(method, Symbol.toStringTag) !== "AsyncGeneratorFunction") return addChecks(member);
  const checked = addChecks({ ...member, async: true });
  return function (...args) {
    const outcome = checked.apply(this, args);
    if (!(outcome instanceof Promise)) return outcome;
    // A refusal is thrown when the generator is first read, which may never happen.
    outcome.catch(ignore);
    return (async function* () {
      return yield* (await outcome) as AsyncGenerator<unknown, unknown>;
    })();
  };
}
