import { defineDecorator } from "../core/decorator/define-decorator.js";
import { requiredArguments } from "../core/decorator/factories.js";
import type { Member } from "../core/decorator/member.js";
import type { Lenient, Misuse, NeedsArguments } from "../core/types.js";
import { isFunction } from "../core/util/values.js";
import { type Resolver, resolverFor } from "./dependency.js";
import { runtime } from "./runtime.js";
import type { Requester } from "./scope.js";
import type { ClassToken, Injectable, Injected, InjectOptions } from "./types.js";

/** A decorator for the fields and `accessor`s that can hold a `Value`. */
export type InjectDecorator<Value> = (
  value: unknown,
  context:
    | Misuse<"decorate a field or an accessor whose type fits the token">
    | { kind: "field" | "accessor"; access: { set: (self: never, value: Value) => void } },
) => void;

/** The ways to write `@inject`. */
export interface InjectSignatures extends NeedsArguments<"@inject(Mailer)"> {
  <Value, const Options extends Lenient<InjectOptions> = object>(
    token: () => Injectable<Value>,
    options?: Options,
  ): InjectDecorator<Injected<Value, Options>>;
  // Accepts a class that can also be called, such as `Date`, before the next signature refuses it.
  <Value, const Options extends Lenient<InjectOptions> = object>(
    token: ClassToken<Value> & (abstract new (...args: never) => unknown),
    options?: Options,
  ): InjectDecorator<Injected<Value, Options>>;
  // Refuses a function that returns no token. Every function's type has a `prototype`, so the last
  // signature would accept it as a class.
  (
    token: () => unknown,
    options?: Lenient<InjectOptions>,
  ): (value: unknown, context: Misuse<"the function must return a class or a token">) => void;
  <Value, const Options extends Lenient<InjectOptions> = object>(
    token: Injectable<Value>,
    options?: Options,
  ): InjectDecorator<Injected<Value, Options>>;
}

/**
 * Fills a field when its object is constructed, or an `accessor` when it is first read. The value
 * comes from the container that builds the object, or from `defaultContainer` after a plain `new`.
 * Write `() => Class` for a class that is not defined yet.
 *
 * @example
 * const Clock = token("Clock", () => Date.now);
 * `@inject(Clock) now!: () => number;`
 */
export const inject: InjectSignatures = /* @__PURE__ */ requiredArguments(
  "inject",
  (given: unknown, options: InjectOptions = {}) =>
    defineDecorator("inject", {
      field(_, member) {
        const valueFor = resolverFor(given, options, member, USAGE);
        return function (initial) {
          const requester = currentRequester(member);
          // An object that a container is building is in the chain already.
          if (requester !== undefined && runtime().chain.length > 0) {
            return valueFor(requester, initial);
          }
          return resolveInChain(this, valueFor, requester, initial);
        };
      },
      accessor({ get, set }, member) {
        const valueFor = resolverFor(given, options, member, USAGE);
        /** The objects whose accessor has not been read or set yet, and who built each. */
        const unresolved = new WeakMap<object, Requester | undefined>();
        return {
          init(initial) {
            unresolved.set(this, currentRequester(member));
            return initial;
          },
          get() {
            if (unresolved.has(this)) {
              set.call(this, resolveInChain(this, valueFor, unresolved.get(this), get.call(this)));
              unresolved.delete(this);
            }
            return get.call(this);
          },
          set(value) {
            set.call(this, value);
            unresolved.delete(this);
          },
        };
      },
    }),
);

const USAGE = "@inject(() => Class)";

/** Static members use the default container, even if their class is defined inside a factory. */
function currentRequester(member: Member): Requester | undefined {
  return member.static ? undefined : runtime().requester;
}

/** Resolves with the object's class in the chain, for a `new` by the user or a lazy read. */
function resolveInChain(
  self: object,
  valueFor: Resolver,
  requester: Requester | undefined,
  initial: unknown,
): unknown {
  const { chain } = runtime();
  const Class = isFunction(self) ? self : self.constructor;
  if (chain.at(-1) === Class) return valueFor(requester, initial);
  chain.push(Class);
  try {
    return valueFor(requester, initial);
  } finally {
    chain.pop();
  }
}
