import { renewable } from "./reset.js";

/**
 * Keeps a piece of state for each instance, made on first use and collected with the instance.
 * Call it inside your wrapper, so that each member has its own. `resetAll` discards the states.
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
  const states = renewable(() => new WeakMap<object, State>());

  function findOrCreate(self: Self): State {
    // Calls without an instance share one state. A primitive `this` gets a new one each time.
    const owner = Object(self ?? states) as object;
    const { current } = states;
    if (current.has(owner)) return current.get(owner) as State;
    const state = create(self);
    current.set(owner, state);
    return state;
  }

  return (self) => states.current.get(self as object) ?? findOrCreate(self);
}
