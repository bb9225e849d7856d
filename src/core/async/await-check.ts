import type { Member } from "../decorator/member.js";
import type { Method } from "../types.js";
import { ignore, read } from "../util/values.js";

/** The `async *` members whose checks `withAwaitedChecks` waits for. */
const asyncGenerators = /* @__PURE__ */ new WeakSet<Member>();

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
  if (member.async || asyncGenerators.has(member)) return promise;
  promise.catch(ignore);
  throw member.misuse(`${subject} is async, so it needs a method declared "async".`, self);
}

/**
 * Lets `checked`, which runs checks and then `method`, use `awaitCheck` on an `async *` method. When
 * it returns a promise, the caller gets a generator whose first step waits for that.
 */
export function withAwaitedChecks(method: Method, member: Member, checked: Method): Method {
  if (read(method, Symbol.toStringTag) !== "AsyncGeneratorFunction") return checked;
  asyncGenerators.add(member);
  return function (...args) {
    const outcome = checked.apply(this, args);
    if (!(outcome instanceof Promise)) return outcome;
    // A refusal is for the reader to hear of, and there may never be one.
    outcome.catch(ignore);
    return (async function* () {
      return yield* (await outcome) as AsyncGenerator<unknown, unknown>;
    })();
  };
}
