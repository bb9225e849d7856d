import { culpritOf } from "../core/errors/mistake.js";
import { isAbort, isTimeout } from "../core/errors/outage.js";
import { statusOf } from "../core/errors/status.js";
import { isObject, read } from "../core/util/values.js";

/** Causes are followed this far, since they can form a cycle. */
const MAX_CAUSES = 8;

/** An error, followed by its causes down to the first that says what went wrong. */
export function causeChain(error: unknown, room = MAX_CAUSES): unknown[] {
  const cause = read(error, "cause");
  const saysNothing =
    statusOf(error) === undefined && !isAbort(error) && !isTimeout(error) && !culpritOf(error);
  // A client may abort for a deadline of its own, so an abort as the cause proves nothing.
  const follows = saysNothing && room > 1 && isObject(cause) && !isAbort(cause);
  return follows ? [error, ...causeChain(cause, room - 1)] : [error];
}
