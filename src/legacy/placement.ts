import { isDecoration } from "../core/decorator/context.js";
import { metadataSymbol } from "../core/decorator/metadata-key.js";
import type { AnyFunction } from "../core/types.js";
import { globalState } from "../core/util/global-state.js";
import { defineHidden, isConstructor, isFunction, isObject, read } from "../core/util/values.js";

export const FLAG = '"experimentalDecorators"';

/** What a legacy decorator was written on, worked out from the compiler's arguments. */
export interface Placement {
  readonly kind: DecoratorContext["kind"];
  /** The prototype, or the class itself for a class or a static member. */
  readonly target: object;
  /** The member's name, or the class's. */
  readonly key: string | symbol;
  /** Empty for a class or a field. */
  readonly descriptor: Record<string, unknown>;
}

/** Whether a compiler made this call, for a member or a parameter, under either convention. */
export function isMemberDecoration(args: unknown[]): boolean {
  return isDecoration(args) || isParameterDecoration(args);
}

/** Whether this may be a compiler's call for a class. It may also be a factory's, given a class. */
export function isLoneClass(args: unknown[]): boolean {
  return isConstructor(args[0]) && args.slice(1).every((other) => other === undefined);
}

export function isParameterDecoration([target, , index]: unknown[]): boolean {
  const isPrototype = isObject(target) && read(target.constructor, "prototype") === target;
  return typeof index === "number" && (isPrototype || isConstructor(target));
}

export function placementOf(name: string, args: unknown[]): Placement {
  const [target, key, descriptor] = args;
  const isMember = typeof key === "string" || typeof key === "symbol";
  const member = isMember ? key : read(key, "name");
  const place = member ? ` on ${(member as string | symbol).toString()}` : "";
  const misuse = (problem: string): TypeError => new TypeError(`@${name}${place}: ${problem}`);

  if (isParameterDecoration(args)) {
    throw misuse("it cannot decorate a parameter. Move it to the method.");
  }
  if (isLoneClass(args)) {
    const Class = target as AnyFunction;
    return { kind: "class", target: Class, key: Class.name, descriptor: {} };
  }
  if (!isMember || !isObject(target)) {
    throw misuse(
      `it was not called as a legacy decorator. Turn on ${FLAG} or import from "bedeck", and check its parentheses.`,
    );
  }
  const given = isObject(descriptor) ? descriptor : {};
  return { kind: kindOf(given), target, key, descriptor: given };
}

/** An `accessor` and a get/set pair look alike here, so both count as an accessor. */
function kindOf({ value, get, set }: Placement["descriptor"]): Placement["kind"] {
  if (get) return set ? "accessor" : "getter";
  if (set) return "setter";
  return isFunction(value) ? "method" : "field";
}

/** The method that `@eachMethod` is decorating, and the context which carries the root's checks. */
export const eachMethodState = /* @__PURE__ */ globalState(
  "legacy.eachMethod",
  (): { prototype?: object; context?: DecoratorContext } => ({}),
);

/** The context that a compiler of standard decorators would have passed. */
export function createContext(
  { kind, target, key }: Placement,
  addInitializer: (initializer: AnyFunction) => void,
): DecoratorContext {
  const { prototype, context } = eachMethodState();
  if (target === prototype && key === context?.name) return context;

  const isStatic = isFunction(target);
  const metadata = metadataOf(isStatic ? target : target.constructor);
  const shared = { kind, name: key, addInitializer, metadata };
  if (kind === "class") return shared as DecoratorContext;
  const access = accessTo(key, kind);
  return { ...shared, static: isStatic, private: false, access } as DecoratorContext;
}

function accessTo(key: PropertyKey, kind: Placement["kind"]): object {
  type Self = Record<PropertyKey, unknown>;
  const has = (self: Self): boolean => key in self;
  const get = (self: Self): unknown => self[key];
  const set = (self: Self, value: unknown): void => {
    self[key] = value;
  };
  if (kind === "setter") return { has, set };
  return kind === "method" || kind === "getter" ? { has, get } : { has, get, set };
}

/** A class's own metadata, which inherits from its parent's. A sealed class cannot be given any. */
function metadataOf(Class: object): unknown {
  const symbol = metadataSymbol();
  if (!Object.hasOwn(Class, symbol)) {
    // Babel lets an object literal be decorated, and `Object` is not ours to change.
    if (Class === Object || !Object.isExtensible(Class)) return undefined;
    defineHidden(Class, symbol, Object.create(read(Class, symbol) ?? null));
  }
  return read(Class, symbol);
}
