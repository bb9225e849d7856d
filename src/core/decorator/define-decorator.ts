import type { AnyArguments, DecoratorOf, Method } from "../types.js";
import { aBoolean, checkOptions } from "../util/options.js";
import { defineHidden, isFunction, isObject, read } from "../util/values.js";
import { assertContext } from "./context.js";
import {
  ensurePromise,
  copyProperty,
  copyFunctionMetadata,
  wrapIfReused,
} from "./function-metadata.js";
import { describeMember, type Member } from "./member.js";
import { notesOf } from "./notes.js";

/** A class as a class decorator sees it. */
export type AnyClass = new (...args: AnyArguments) => object;

/** The two halves of an `accessor`. */
export interface Accessor {
  get: (this: object) => unknown;
  set: (this: object, value: unknown) => void;
}

/** Receives the initial value of a field or an `accessor`, and returns the one to store. */
export type Initializer = (this: object, value: unknown) => unknown;

/** Handles one kind of member. It returns the replacement, or nothing to leave the member as is. */
export type Handler<Value, Context extends DecoratorContext, Replacement = Value> = (
  value: Value,
  member: Member<Context>,
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type
) => Replacement | void;

/** One handler for each kind of member that a decorator supports. */
export interface Handlers {
  method?: Handler<Method, ClassMethodDecoratorContext>;
  getter?: Handler<Accessor["get"], ClassGetterDecoratorContext>;
  setter?: Handler<Accessor["set"], ClassSetterDecoratorContext>;
  field?: Handler<undefined, ClassFieldDecoratorContext, Initializer>;
  accessor?: Handler<
    Accessor,
    ClassAccessorDecoratorContext,
    Partial<Accessor & { init: Initializer }>
  >;
  class?: Handler<AnyClass, ClassDecoratorContext>;
}

/** A decorator's part in the safe order of a stack. */
export interface Traits {
  /** It decides whether a caller may go on. */
  guards?: boolean;
  /** It can answer without calling what is below it, and so is refused above a guard. */
  shortCircuits?: boolean;
}

const GUARD = /* @__PURE__ */ Symbol.for("bedeck.guard");

/**
 * Makes a decorator from one handler for each kind of member; any other kind is refused. A
 * replacement keeps the `name`, `length` and properties of the original, and that of an `async`
 * method rejects where it would throw.
 *
 * @example
 * const frozen = defineDecorator("frozen", {
 *   field: () => (value) => Object.freeze(value),
 *   getter: (get) =>
 *     function () {
 *       return Object.freeze(get.call(this));
 *     },
 * });
 */
export function defineDecorator<Kind extends keyof Handlers>(
  name: string,
  handlers: Handlers & Record<Kind, unknown>,
  traits?: Traits,
): DecoratorOf<Kind>;
export function defineDecorator(name: string, handlers: Handlers, traits: Traits = {}): unknown {
  // Not an arrow, so that a class which `experimentalDecorators` replaced with it gets the message.
  return function (value: unknown, context: unknown) {
    assertContext(name, context);
    const member = describeMember(name, value, context);
    const handler = handlers[context.kind] as Handler<unknown, DecoratorContext> | undefined;
    if (!handler) {
      const kinds = Object.keys(handlers).join(" or ");
      throw member.misuse(`it cannot decorate this ${member.kind}. Move it to a ${kinds}.`);
    }

    checkOptions(member, traits, { guards: aBoolean, shortCircuits: aBoolean });
    const notes = notesOf(context);
    // The mark on the function is for a guard from the package's other build.
    const guard = notes.guard ?? read(value, GUARD);
    if (traits.shortCircuits && typeof guard === "string") {
      throw member.misuse(
        `it could answer without @${guard} having passed. Put @${guard} above it, and use "partition" if results differ by user.`,
      );
    }

    const replacement = adaptReplacement(handler(value, member) ?? value, value, member);
    if (traits.guards) {
      notes.guard = name;
      if (isFunction(replacement)) defineHidden(replacement, GUARD, name);
    }
    return replacement;
  };
}

/** Makes what a handler returned stand in for the original. */
function adaptReplacement(replacement: unknown, original: unknown, member: Member): unknown {
  if (member.kind === "accessor" && isObject(replacement)) {
    const half = (key: string): unknown =>
      adaptFunction(replacement[key], read(original, key), member);
    return { ...replacement, get: half("get"), set: half("set") };
  }
  return adaptFunction(replacement, original, member);
}

function adaptFunction(replacement: unknown, original: unknown, member: Member): unknown {
  if (replacement === original || !isFunction(replacement) || !isFunction(original)) {
    return replacement;
  }
  if (member.kind !== "class") {
    return copyFunctionMetadata(
      member.async ? ensurePromise(replacement) : wrapIfReused(replacement),
      original,
    );
  }
  // A class's statics are inherited or proxied. Copies of them would go out of step.
  for (const key of ["name", "length"]) copyProperty(replacement, original, key);
  return replacement;
}
