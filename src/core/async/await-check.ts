import type { Member } from "../decorator/member.js";
import { ignore } from "../util/values.js";

/**
 * Lets a check be waited for only where callers expect a promise. On any other method the pending
 * check would be mistaken for an answer.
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
  throw member.misuse(`${subject} is async, so it needs a method declared "async".`, self);
}
