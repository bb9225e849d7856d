import { className, isFunction, prototypeChain } from "../../core/util/values.js";
import type { Policy } from "./policy.js";

/**
 * The classes that have used one shared cache: the most derived of them, and then its ancestors. They go
 * by their names, so that a class which hot reloading has defined anew counts as the same.
 */
export interface Lineage {
  names: string[];
}

/**
 * Makes a check for each call of a cache that all instances share, and that has no `partition`. It
 * reports two classes of which neither extends the other, because equal arguments then mean other things.
 */
export function siblingCheck(
  policy: Policy,
  lineage: Lineage = { names: [] },
): (self: object) => void {
  const isStatic = policy.member.static;
  const known = new WeakSet();
  let last: unknown;

  function meet(Class: object, self: object): void {
    known.add(Class);
    // A mixin's class often has no name, and then counts as its parent.
    const names = prototypeChain(Class).filter(isFunction).map(className).filter(Boolean);
    const [[name], [other]] = [names, lineage.names];
    if (name === undefined || lineage.names.includes(name)) return;
    if (other === undefined || names.includes(other)) {
      lineage.names = names;
    } else {
      const problem = `${other} and ${name} share this cache, so with equal arguments one gets the other's result. Give it a "partition": a constant one, if that is meant.`;
      policy.reportOnce("siblings", problem, self);
    }
  }

  return (self) => {
    const Class = isStatic ? self : classOf(self);
    if (Class === last) return;
    last = Class;
    if (isFunction(Class) && !known.has(Class)) meet(Class, self);
  };
}

/** This is on the path of every hit, for which `read` is too slow. */
function classOf(self: object): unknown {
  try {
    return self.constructor;
  } catch {
    return undefined;
  }
}
