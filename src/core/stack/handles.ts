import { mistake } from "../errors/mistake.js";
import type { Method } from "../types.js";
import { className, defineHidden, prototypeChain, read } from "../util/values.js";

/** The property under which a method has one kind of handle, such as its cache. Both builds share it. */
export type HandleKey<Handle> = symbol & { readonly handle?: Handle };

export function handleKey<Handle>(name: string): HandleKey<Handle> {
  return Symbol.for(`bedeck.${name}`);
}

/** The handles of `@debounce` and `@throttle`, as far as a cache above needs to know them. */
export const MERGING = /* @__PURE__ */ handleKey<{ readonly isPartitioned: boolean }>("merging");

/** Puts a handle on a replacement method. The decorators above copy it like any other property. */
export function withHandle<Handle>(
  key: HandleKey<Handle>,
  handle: Handle,
  original: Method,
  replacement: Method,
): Method {
  return defineHidden(replacement, key, [handle, ...handlesOn(original, key)]);
}

/** The handles of a member and of every member that it overrides, the outermost first. */
export function handlesOf<Handle>(
  key: HandleKey<Handle>,
  self: unknown,
  name: PropertyKey,
): Handle[] {
  const handles = prototypeChain(self).flatMap((owner) => {
    const property = Object.getOwnPropertyDescriptor(owner, name);
    return handlesOn(read(property, "value") ?? read(property, "get"), key);
  });
  return [...new Set(handles)];
}

/** `handlesOf` for functions such as `cacheOf`, to which finding none is an error. */
export function requireHandles<Handle>(
  key: HandleKey<Handle>,
  self: unknown,
  name: PropertyKey,
  caller: string,
  decorator: string,
): [Handle, ...Handle[]] {
  const [first, ...rest] = handlesOf(key, self, name);
  if (first) return [first, ...rest];
  throw mistake(
    `${caller}: ${className(self)}.${String(name)} has no ${decorator}. Add it, or check the name. A spy or a foreign wrapper can also hide it.`,
  );
}

/** The handles that the decorators applied so far have put on a function. */
export function handlesOn<Handle>(method: unknown, key: HandleKey<Handle>): Handle[] {
  return (read(method, key) ?? []) as Handle[];
}
