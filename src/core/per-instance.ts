import { isObject } from "./values.js";

/**
 * Keeps a piece of state for each instance, made on first use and collected with the instance.
 * Call it inside your wrapper, so that each member has its own.
 *
 * @example
 * const counted = wrapMethod("counted", (method) => {
 *   const counterOf = perInstance(() => ({ calls: 0 }));
 *   return function (...args) {
 *     counterOf(this).calls++;
 *     return method.apply(this, args);
 *   };
 * });
 */
export function perInstance<State, Self = object>(
  create: (self: Self) => State,
): (self: Self) => State {
  const states = new WeakMap<object, State>();
  return (self) => {
    // Calls without an instance share one state. A primitive `this` gets a new one each time.
    const owner = isObject(self) ? self : (Object(self ?? states) as object);
    let state = states.get(owner);
    if (state === undefined && !states.has(owner)) states.set(owner, (state = create(self)));
    return state as State;
  };
}
