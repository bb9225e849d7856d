import { renewable } from "../core/state/reset.js";
import { globalState } from "../core/util/global-state.js";
import { type Binding, newScope, type Requester, type Scope } from "./scope.js";
import type { Lifetime } from "./types.js";

/** The state that all containers share. */
export interface Runtime {
  /** Who is building an object right now. Building is synchronous, so there is at most one. */
  requester: Requester | undefined;
  /** The tokens being built, outermost first. */
  readonly chain: unknown[];
  /** While a singleton is being built for a scope below its own, that scope. */
  asker?: Scope | undefined;
  /** The state of `defaultContainer`, which `resetAll` replaces. */
  readonly defaultScope: { readonly current: Scope };
  /** What `@injectable` says of each class. */
  readonly injectables: WeakMap<object, { lifetime: Lifetime; make: Binding["make"] }>;
}

const sharedRuntime = /* @__PURE__ */ globalState("injection.4", (): Runtime => ({
  requester: undefined,
  chain: [],
  defaultScope: renewable(() => newScope(undefined)),
  injectables: new WeakMap(),
}));

let cached: Runtime | undefined;

/** Each injected field calls this, and V8 inlines it better than `globalState`'s closure. */
export function runtime(): Runtime {
  return (cached ??= sharedRuntime());
}

export function defaultScope(): Scope {
  return runtime().defaultScope.current;
}
