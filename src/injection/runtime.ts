import { newScope, type Request, type Scope } from "./scope.js";
import type { Lifetime } from "./types.js";

/** What all containers have in common. */
export interface Runtime {
  /** What is being built right now. Building is synchronous, so there is never more than one. */
  current: Request | undefined;
  readonly defaultScope: Scope;
  /** The `@injectable` classes. */
  readonly lifetimes: WeakMap<object, Lifetime>;
}

let found: Runtime | undefined;

/** It is kept on `globalThis`, from first use, so that the ESM and CommonJS builds share it. */
export function runtime(): Runtime {
  return (found ??= (globalThis as Record<symbol, Runtime | undefined>)[
    Symbol.for("bedeck.injection.1")
  ] ??=
    { current: undefined, defaultScope: newScope(undefined), lifetimes: new WeakMap() });
}

export function defaultScope(): Scope {
  return runtime().defaultScope;
}
