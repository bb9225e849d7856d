import type { Method } from "../types.js";
import { globalState } from "../util/global-state.js";
import { read } from "../util/values.js";
import type { Accepted } from "./refusals.js";

/** What the decorators of one member tell each other. They are applied from the bottom up. */
export interface Notes {
  /** The name of a guard among the decorators applied so far. */
  guard?: string | undefined;
  /** Whether one of them can answer without calling what is below it. */
  shortCircuits?: boolean | undefined;
  /** The `wrapValue` steps applied so far, the topmost last. */
  steps?: ((value: unknown, self: object) => unknown)[];
  /** A list for each cache applied so far. Each `@timeout` above adds its limit, and updates it for each call. */
  timeouts?: { readonly ms: number }[][];
  /** Left by `@eachMethod`, for a decorator to call before it makes the method return a promise. */
  beforeWaiting?: (() => void) | undefined;
  /** Left by `@debounce` and `@throttle`, to wrap the replacement of each decorator above them. */
  wrapAbove?: (replacement: Method) => Method;
  /** Left by the lowest decorator that can refuse a call. */
  accepted?: Accepted;
  /** Left by a `@fallback`: makes the stack reject with a `Substitute` where it would answer. */
  revealFallback?: (method: Method) => Method;
}

const notesByClass = /* @__PURE__ */ globalState(
  "notes.2",
  () => new WeakMap<object, Map<unknown, Record<string, Notes>>>(),
);

/**
 * The notes of the member being decorated. They are found by the context and not by the function,
 * so a foreign decorator in the stack cannot hide them.
 */
export function notesOf(context: Partial<DecoratorContext>): Notes {
  // Where tsc makes no metadata, it still gives each decorator of a member the same `access.has`.
  const owner = context.metadata ?? read(read(context, "access"), "has") ?? context;
  const byMember = notesByClass().get(owner) ?? new Map<unknown, Record<string, Notes>>();
  notesByClass().set(owner, byMember);
  // A getter and its setter have one name, and so may a static member and an instance's.
  const byKind = byMember.get(context.name) ?? {};
  byMember.set(context.name, byKind);
  const kind = [context.kind, read(context, "static") === true].join();
  return (byKind[kind] ??= {});
}
