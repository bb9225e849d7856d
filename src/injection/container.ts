import { aBoolean, checkOptions, functionNamed, type Expectation } from "../core/options.js";
import { wellKnown } from "./disposal.js";
import { runtime } from "./runtime.js";
import { Scope } from "./scope.js";
import type { Container, Injectable, InjectOptions, Provider } from "./types.js";

export const injectOptions: Record<string, Expectation> = { optional: aBoolean, all: aBoolean };

/**
 * Makes a root container, with singletons of its own.
 *
 * @example
 * const Port = token<number>("Port");
 * const app = createContainer().provide(Port, { value: 8080 });
 * app.get(Port); // 8080
 */
export function createContainer(): Container {
  return newScope(undefined).container;
}

/**
 * The container that objects made with a plain `new` get their dependencies from.
 *
 * @example
 * const Port = token<number>("Port");
 * defaultContainer.provide(Port, { value: 8080 });
 */
export const defaultContainer: Container = /* @__PURE__ */ containerFor(defaultScope);

export function defaultScope(): Scope {
  return (runtime().defaultScope ??= newScope(undefined));
}

function newScope(parent: Scope | undefined): Scope {
  return new Scope(parent, (scope) => containerFor(() => scope));
}

/** The public face of a scope, which is looked up late so that the default one costs no work at import. */
function containerFor(scope: () => Scope): Container {
  const dispose = (): Promise<void> => scope().dispose();
  const container = {
    provide(token: Injectable<unknown>, provider: Provider<unknown>) {
      scope().provide(token, provider);
      return container;
    },
    get(token: Injectable<unknown>, options?: InjectOptions) {
      if (options !== undefined) checkOptions(functionNamed("get"), options, injectOptions);
      return scope().get(token, options, runtime().current);
    },
    start: () => scope().start(),
    createScope: () => newScope(scope()).container,
    dispose,
    [wellKnown("asyncDispose")]: dispose,
  } as Container;
  return container;
}
