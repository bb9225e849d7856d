import { notesOf } from "../stack/notes.js";
import { guardIn } from "../stack/order.js";
import type { Method } from "../types.js";
import { className, isFunction, isObject, prototypeChain } from "../util/values.js";
import { metadataSymbol } from "./metadata-key.js";

/** The most derived version of one of a class's methods. */
export interface ClassMethod {
  readonly name: string;
  readonly method: Method;
  /** The prototype that has it. */
  readonly owner: object;
}

/** The language and the guards call these themselves. */
const HOOKS = ["constructor", "toString", "toJSON", "getLoggedInUser", "handleUnauthorizedUser"];

/** The instance methods of a class that have string names, inherited ones too. */
export function methodsOf(prototype: object): ClassMethod[] {
  const seen = new Set(HOOKS);
  const methods: ClassMethod[] = [];
  for (const owner of prototypeChain(prototype)) {
    // `Object.prototype`, of whichever realm.
    if (Object.getPrototypeOf(owner) === null && className(owner) === "Object") break;
    for (const name of Object.getOwnPropertyNames(owner)) {
      const method: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value;
      if (!seen.has(name) && isFunction(method)) methods.push({ name, method, owner });
      seen.add(name);
    }
  }
  return methods;
}

/** The name of a method's guard. One below a foreign wrapper is seen only if the class has metadata. */
export function guardOf({ name, method, owner }: ClassMethod): string | undefined {
  const Class: unknown = Object.getOwnPropertyDescriptor(owner, "constructor")?.value;
  const hasMetadata = isObject(Class) && Object.hasOwn(Class, metadataSymbol());
  const metadata = hasMetadata ? Class[metadataSymbol()] : undefined;
  const notes = isObject(metadata) ? notesOf({ kind: "method", name, metadata }) : undefined;
  return guardIn(notes, method);
}
