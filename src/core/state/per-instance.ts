/** So many lookups that one microtask adds nothing to their cost. */
const LOOP_LENGTH = 1000;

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
  // The fast path: a loop over one instance skips the `WeakMap`, which is half the cost of a cache
  // hit. The instance is let go in a microtask, so it stays no longer than under a `WeakRef`.
  let busy: { readonly self: Self; readonly state: State } | undefined;
  let lookups = 0;

  function lookUp(self: Self): State {
    const state = states.get(self as object);
    if (state === undefined) return first(self);
    if (++lookups === LOOP_LENGTH) hold(self, state);
    return state;
  }

  function first(self: Self): State {
    // Calls without an instance share one state. A primitive `this` gets a new one each time.
    const owner = Object(self ?? states) as object;
    if (!states.has(owner)) states.set(owner, create(self));
    return states.get(owner) as State;
  }

  function hold(self: Self, state: State): void {
    if (!busy) void Promise.resolve().then(() => (busy = undefined));
    busy = { self, state };
    lookups = 0;
  }

  return (self) => (busy !== undefined && busy.self === self ? busy.state : lookUp(self));
}
