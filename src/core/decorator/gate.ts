import { notesOf } from "../stack/notes.js";
import { type Accepted, markRefusal } from "../stack/refusals.js";
import { emitError } from "./emit.js";
import type { Member } from "./member.js";

/** The part of a decorator that can turn a call away before its body runs. */
export interface Gate {
  /** Add one to its `count` for each call that goes on. A function for that would slow the guards. */
  readonly accepted: Accepted;
  /** Emits an event for the error with which a call is turned away, marks it, and returns it. */
  readonly refuse: (error: Error, self: unknown) => Error;
}

/** Call this while decorating. `type` is that of the event for a refusal. */
export function createGate(member: Member, type: string): Gate {
  const accepted = { count: 0 };
  // Only the lowest gate's count is read, because a call that passes any other may yet be refused.
  const lowest = (notesOf(member.context).accepted ??= accepted);
  return {
    accepted,
    refuse(error, self) {
      emitError(member, self, type, error);
      markRefusal(error, lowest);
      return error;
    },
  };
}
