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
  function first(self: Self): State {
    // Calls without an instance share one state. A primitive `this` gets a new one each time.
    const owner = Object(self ?? states) as object;
    if (!states.has(owner)) states.set(owner, create(self));
    return states.get(owner) as State;
  }
  return (self) => states.get(self as object) ?? first(self);
}
