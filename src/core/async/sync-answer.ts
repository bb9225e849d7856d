import type { Member } from "../decorator/member.js";
import { ignore, isThenable } from "../util/values.js";

/**
 * The answer of a predicate that cannot be waited for. A promise would count as `true` whatever it
 * resolves to, so it is reported, and the default applies.
 */
export function syncAnswer(
  answer: unknown,
  byDefault: boolean,
  option: string,
  member: Member,
  self: unknown,
): boolean {
  if (!isThenable(answer)) return Boolean(answer);
  Promise.resolve(answer).catch(ignore);
  console.error(member.misuse(`"${option}" returned a promise, so the default applies.`, self));
  return byDefault;
}
