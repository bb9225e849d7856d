import { Carrier } from "./carrier.js";
import { renewable } from "./reset.js";

/**
 * A `WeakMap` is quickest to read, but slow to add to and to collect. So it holds the states of this
 * many instances, which covers services and pools of them. Later instances carry their own.
 */
const FEW = 1000;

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
  const states = renewable(() => ({ few: new WeakMap<object, State>(), count: 0 }));

  function findOrCreate(self: Self): State {
    // Calls without an instance share one state. A primitive `this` gets a new one each time.
    const owner = Object(self ?? states) as object;
    const { current } = states;
    const carried = Carrier.find(owner, current);
    if (carried) return carried.value as State;
    if (current.few.has(owner)) return current.few.get(owner) as State;

    const state = create(self);
    const isCarried = ++current.count > FEW && Carrier.add(owner, current, state);
    if (!isCarried) current.few.set(owner, state);
    return state;
  }

  return (self) => states.current.few.get(self as object) ?? findOrCreate(self);
}
