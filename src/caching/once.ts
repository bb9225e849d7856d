import { defineDecorator } from "../core/decorator/define-decorator.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import { type Member, refuseGenerator } from "../core/decorator/member.js";
import { checkOptions } from "../core/decorator/options.js";
import { notesOf } from "../core/stack/notes.js";
import { answerIn } from "../core/stack/substitute.js";
import { perInstance } from "../core/state/per-instance.js";
import type { DecoratorOf, Method } from "../core/types.js";
import { isThenable } from "../core/util/values.js";
import { NOTHING } from "./loading/freshness.js";

/** The ways to write `@once`. */
export interface OnceSignatures extends DecoratorOf<"method" | "getter"> {
  (): DecoratorOf<"method" | "getter">;
}

/**
 * Keeps the first result of a getter or a method for each instance, whatever the arguments.
 * Concurrent calls share it, and a failure is not kept. For anything more, use `@memoize`.
 *
 * @example
 * `@once async settings() { return (await fetch("/settings")).json(); }`
 */
export const once: OnceSignatures = /* @__PURE__ */ bareOrCalled((options: object = {}) => {
  const wrap = (method: Method, member: Member): Method => {
    checkOptions(member, options, {});
    refuseGenerator(method, member);
    return withFirstResult(notesOf(member.context).revealFallback?.(method) ?? method);
  };
  return defineDecorator("once", { method: wrap, getter: wrap }, { shortCircuits: true });
});

function withFirstResult(method: Method): Method {
  const slotOf = perInstance((): { value: unknown } => ({ value: NOTHING }));
  return function (...args) {
    const slot = slotOf(this);
    if (slot.value !== NOTHING) return slot.value;
    const result = method.apply(this, args);
    const forget = (thrown: unknown): unknown => {
      slot.value = NOTHING;
      return answerIn(thrown);
    };
    slot.value = isThenable(result) ? Promise.resolve(result).catch(forget) : result;
    return slot.value;
  };
}
