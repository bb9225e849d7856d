import type { Subject } from "../../core/decorator/options.js";
import { describe } from "../../core/util/values.js";
import { aStore, isStore, refuseRedisClient, type Store } from "./store.js";

/**
 * Keeps a state for each store that a member or a tag uses, and gives a way to find the present one. A
 * fixed store gets its state at once, and one that a function gives on its first use.
 */
export function perStore<State>(
  option: Store | ((this: unknown) => unknown),
  subject: Subject,
  create: (store: Store) => State,
): (self?: object) => State {
  if (isStore(option)) {
    refuseRedisClient(option, subject);
    const state = create(option);
    return () => state;
  }

  const states = new WeakMap<object, State>();
  return (self) => {
    const store = option.call(self);
    const known = states.get(store as object);
    if (known) return known;

    const misuse = (problem: string): TypeError => subject.misuse(problem, self);
    if (!isStore(store)) throw misuse(`"store" must return ${aStore[0]}, got ${describe(store)}.`);
    refuseRedisClient(store, { misuse });
    // With a new object for each call, no load would be shared, and no delete could overtake one.
    if (option.call(self) !== store) {
      throw misuse(`"store" must return the same object each time. Keep it in a field.`);
    }
    const state = create(store);
    states.set(store, state);
    return state;
  };
}
