import { notesOf } from "../stack/notes.js";
import type { DecoratorOf } from "../types.js";
import { defineDecorator } from "./define-decorator.js";
import type { Handlers, Initializer } from "./handlers.js";
import type { Member } from "./member.js";
import type { TransformCheck, WithCheck } from "./wrapper-types.js";

/** Sees a value on its way into a member, and returns what to store or throws. */
export type Transform = (value: unknown, member: Member, self: object) => unknown;

type Step = (value: unknown, self: object) => unknown;

/**
 * Makes a decorator for fields, `accessor`s and setters. It sees the initial value, unless that is
 * `undefined`, and every assignment. Prefer an `accessor`: intercepting a plain field is slow.
 *
 * @example
 * const trimmed = wrapValue("trimmed", (value: string) => value.trim()); // only on strings
 */
export function wrapValue<Input = unknown, Output = unknown, This extends object = object>(
  name: string,
  transform: (value: Input, member: Member, self: This) => Output,
): WithCheck<
  DecoratorOf<"field" | "accessor" | "setter">,
  This,
  [Input],
  TransformCheck<This, Input, Output>
>;
export function wrapValue(
  name: string,
  transform: Transform,
): DecoratorOf<"field" | "accessor" | "setter"> {
  return defineDecorator(
    name,
    valueHandlers((member) => (value, self) => transform(value, member, self)),
  );
}

/** The handlers behind `wrapValue`, for a decorator that takes other kinds of member too. */
export function valueHandlers(
  stepFor: (member: Member) => Step,
): Required<Pick<Handlers, "field" | "accessor" | "setter">> {
  return {
    setter: (set, member) => transformBeforeSet(set, stepFor(member)),
    accessor({ set }, member) {
      const step = stepFor(member);
      return { set: transformBeforeSet(set, step), init: initializer(step, member) };
    },
    field(_, member) {
      const step = stepFor(member);
      const initialize = initializer(step, member);
      const obstacle = member.private
        ? "a #private field cannot be intercepted"
        : "this compiler cannot intercept a plain field";
      const unsupported = (): TypeError =>
        member.misuse(`${obstacle}. Declare it with "accessor".`);
      if (member.private || followsOldProposal(member.context)) throw unsupported();

      // Some compilers run this before the field exists, and its definition would undo our work.
      let fieldComesFirst = false;
      let hasIntercepted = false;
      member.context.addInitializer(function () {
        if (!fieldComesFirst || !Object.hasOwn(this, member.name)) throw unsupported();
        intercept(this, member.name, step);
        hasIntercepted = true;
      });

      // Babel's "2023-05" never runs it in a class whose only decorated members are fields.
      const reportIfUnchecked = (self: object): void => {
        if (!hasIntercepted && Object.hasOwn(self, member.name)) console.warn(unsupported());
      };
      return function (value) {
        const initial = initialize.call(this, value);
        if (!fieldComesFirst) void Promise.resolve().then(() => reportIfUnchecked(this));
        fieldComesFirst = true;
        return initial;
      };
    },
  };
}

/**
 * Compilers of the 2022 proposal run a field's `addInitializer` too early, and Deno sometimes never.
 * An initializer that never runs cannot report it, so they are recognised by the order of their
 * context's keys.
 */
function followsOldProposal(context: object): boolean {
  return /private,(metadata,)?addInitializer,access/.test(Object.keys(context).join());
}

function transformBeforeSet(set: (this: object, value: unknown) => void, step: Step): typeof set {
  return function (value) {
    set.call(this, step(value, this));
  };
}

/**
 * Compilers disagree on the order of stacked initializers. So an initializer is not tied to its
 * own step: whichever runs first takes the topmost, the next takes the one below, and so on.
 */
function initializer(step: Step, member: Member): Initializer {
  const unclaimed = (notesOf(member.context).steps ??= []);
  unclaimed.push(step);
  let claimed: Step | undefined;
  return function (value) {
    claimed ??= unclaimed.pop() ?? step;
    return value === undefined ? value : claimed(value, this);
  };
}

/** Turns a field into an own, enumerable getter and setter, around any that is already there. */
function intercept(self: object, name: PropertyKey, step: Step): void {
  const field: TypedPropertyDescriptor<unknown> = Object.getOwnPropertyDescriptor(self, name) ?? {};
  let stored = field.value;
  const store = (value: unknown): void => {
    stored = value;
  };
  Object.defineProperty(self, name, {
    get: field.get ?? (() => stored),
    set: transformBeforeSet(field.set ?? store, step),
  });
}
