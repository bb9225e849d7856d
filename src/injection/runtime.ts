import { newScope, type Scope, type Requester } from "./scope.js";
import type { Lifetime } from "./types.js";

/** What all containers have in common. */
export interface Runtime {
  /** That of the object being built right now. Building is synchronous, so there is only one. */
  requester: Requester | undefined;
  /** The tokens that led to that object, the one first asked for first. */
  readonly chain: unknown[];
  readonly defaultScope: Scope;
  /** The `@injectable` classes. */
  readonly lifetimes: WeakMap<object, Lifetime>;
}

let found: Runtime | undefined;

/** It is kept on `globalThis`, from first use, so that the ESM and CommonJS builds share it. */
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
