import { newScope, type Requester, type Scope } from "./scope.js";
import type { Lifetime } from "./types.js";

/** The state that all containers share. */
export interface Runtime {
  /** Who is building an object right now. Building is synchronous, so there is at most one. */
  requester: Requester | undefined;
  /** The tokens being built, outermost first. */
  readonly chain: unknown[];
  readonly defaultScope: Scope;
  /** The lifetime of each `@injectable` class. */
  readonly lifetimes: WeakMap<object, Lifetime>;
}

let found: Runtime | undefined;

/** The shared state, made on first use. It is on `globalThis`, for the ESM and CommonJS builds. */
export function runtime(): Runtime {
  return (found ??= findOrCreate());
}

function findOrCreate(): Runtime {
  const globals = globalThis as Record<symbol, Runtime | undefined>;
  return (globals[Symbol.for("bedeck.injection.2")] ??= {
    requester: undefined,
    chain: [],
    defaultScope: newScope(undefined),
    lifetimes: new WeakMap(),
  });
}

export function defaultScope(): Scope {
  return runtime().defaultScope;
}
