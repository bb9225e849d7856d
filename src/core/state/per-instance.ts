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
  let resets = 0;
  const states = renewable(() => ({
    few: new WeakMap<object, State>(),
    count: 0,
    generation: resets++,
  }));

  function findOrCreate(self: Self): State {
    // Calls without an instance share one state. A primitive `this` gets a new one each time.
    const owner = Object(self ?? states) as object;
    const { current } = states;
    const carried = Carrier.find(owner, states);
    const { generation } = current;
    if (carried?.generation === generation) return carried.value as State;
    if (current.few.has(owner)) return current.few.get(owner) as State;

    const state = create(self);
    // A state from before `resetAll` is replaced, or each reset would add one.
    if (carried) Object.assign(carried, { value: state, generation });
    else if (++current.count <= FEW || !Carrier.add(owner, states, state, generation)) {
      current.few.set(owner, state);
    }
    return state;
  }

  return (self) => states.current.few.get(self as object) ?? findOrCreate(self);
}
