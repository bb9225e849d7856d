import { read } from "../util/values.js";

/** What the decorators of one member leave for those above them. */
export interface Notes {
  /** The name of a guard among the decorators applied so far. */
  guard?: string;
  /** The `wrapValue` steps applied so far, the topmost last. */
  steps?: ((value: unknown, self: object) => unknown)[];
}

const latest = /* @__PURE__ */ new WeakMap<object, [DecoratorContext, Notes]>();

/**
 * The notes of the member being decorated. They hang on the context and not on the function, so a
 * foreign decorator in the stack cannot hide them. A member's decorators are applied in a row, so
 * it is enough to remember the latest member of each class.
 */
export function notesOf(context: DecoratorContext): Notes {
  // Where tsc makes no metadata, it still gives each decorator of a member the same `access.has`.
  const owner = context.metadata ?? read(read(context, "access"), "has") ?? context;
  const [previous, kept] = latest.get(owner) ?? [];
  const same = ["kind", "name", "static"].every(
    (key) => read(previous, key) === read(context, key),
  );
  const notes = (same && kept) || {};
  latest.set(owner, [context, notes]);
  return notes;
}
