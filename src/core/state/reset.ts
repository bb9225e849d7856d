import { globalState } from "../util/global-state.js";
import { addWeakly, createWeakList, liveItems } from "../util/weak-list.js";

/** State that `resetAll` makes as good as new. */
export interface Resettable {
  reset(): void;
}

const resettables = /* @__PURE__ */ globalState("reset", () => createWeakList<Resettable>());

/** Registers state with `resetAll`, weakly: whatever uses the state must hold on to this object. */
export function resettable<State extends Resettable>(state: State): State {
  addWeakly(resettables(), state);
  return state;
}

/** Holds a value that `resetAll` replaces with a new one. Read `current` at each use. */
export function renewable<Value>(create: () => Value): { readonly current: Value } {
  return resettable({
    current: create(),
    reset() {
      this.current = create();
    },
  });
}

/**
 * For tests: makes every cache, circuit, limit and queue as good as new, and `defaultContainer` too.
 * It disposes of nothing, and leaves stores alone. Calls under way go on, so await them first.
 *
 * @example
 * resetAll(); // in `afterEach`
 */
export function resetAll(): void {
  for (const state of liveItems(resettables())) state.reset();
}
