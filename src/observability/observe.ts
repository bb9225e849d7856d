import { type EventDetails, eventHub } from "../core/decorator/emit.js";
import type { Member } from "../core/decorator/member.js";
import { checkOption, functionSubject } from "../core/decorator/options.js";
import { globalState } from "../core/util/global-state.js";
import { notify } from "../core/util/notify.js";

/** Something that a decorator has done. It never holds an argument, a key, a result or a partition. */
export interface DecoratorEvent extends EventDetails {
  /** As in `"retry"`. */
  readonly decorator: string;
  /** As in `"Supplier.stock"`. */
  readonly member: string;
  /** As in `"gave-up"`. */
  readonly type: string;
}

const audience = /* @__PURE__ */ globalState("listeners", () => ({
  /** Replaced and never changed, so that a listener may stop or start another. */
  listeners: [] as ((event: DecoratorEvent) => unknown)[],
  isListening: false,
}));

/**
 * Calls `listener` with the events of every decorator in the process, at once and in the call's async
 * context. It cannot affect a call, and should call no decorated method. Returns a way to stop.
 *
 * @example
 * const stop = observe(({ decorator, member, type }) => console.log(decorator, member, type));
 */
export function observe(listener: (event: DecoratorEvent) => void): () => void {
  checkOption(functionSubject("observe"), "listener", listener, "function");
  const state = audience();
  // A new function each time, so that one `stop` ends only one of two equal listeners.
  const own = (event: DecoratorEvent): unknown => listener(event);
  state.listeners = [...state.listeners, own];
  eventHub().deliver = deliver;
  return () => {
    state.listeners = state.listeners.filter((each) => each !== own);
    if (state.listeners.length === 0) eventHub().deliver = undefined;
  };
}

function deliver(member: Member, self: unknown, type: string, details: EventDetails = {}): void {
  const state = audience();
  // A listener that called a decorated method would otherwise be called again, for ever.
  if (state.isListening) return;
  state.isListening = true;
  notify(() => {
    const event = Object.freeze({
      decorator: member.decorator,
      member: member.label(self),
      type,
      ...("error" in details && { error: details.error }),
      ...(details.duration !== undefined && { duration: details.duration }),
    });
    for (const listener of state.listeners) notify(() => listener(event));
  });
  state.isListening = false;
}
