import { defineDecorator } from "../core/decorator/define-decorator.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import { checkOptions, type Expectation } from "../core/decorator/options.js";
import type {
  ClassDecoratorOf,
  ContextOf,
  Lenient,
  Misuse,
  UnlessLegacyClass,
} from "../core/types.js";
import { aDependencyList, constructorFactory } from "./construct.js";
import { runtime } from "./runtime.js";
import type { Dependency, DependencyValues, Lifetime } from "./types.js";

/** The options of `@injectable`. */
export interface InjectableOptions {
  /** Default `"singleton"`: one for each root container. */
  lifetime?: Lifetime;
}

/** `InjectableOptions`, with the tokens of the constructor. */
export interface InjectableOptionsWith<Deps> extends Lenient<InjectableOptions> {
  /** A token for each parameter, in order. It is not inherited. */
  deps?: Deps | undefined;
}

export const aLifetime: Expectation = [
  '"singleton", "scoped" or "transient"',
  (value) => value === "singleton" || value === "scoped" || value === "transient",
];

/** A decorator for classes that a container can construct. */
export type InjectableDecorator = (
  target:
    | Misuse<"decorate a class whose constructor needs no arguments, or list its tokens in deps">
    | (new () => object),
  context: ContextOf<"class">,
) => void;

/** An `InjectableDecorator` whose error under `experimentalDecorators` names the flag. */
export type InjectableClassDecorator = ClassDecoratorOf<Parameters<InjectableDecorator>[0]>;

/** The ways to write `@injectable`. */
export interface InjectableSignatures {
  <const Deps extends readonly Dependency[] = []>(
    options?: InjectableOptionsWith<Deps>,
    context?: never,
  ): ClassDecoratorOf<
    | Misuse<"list a token in deps for each parameter of the constructor, in order">
    | (new (...args: DependencyValues<Deps>) => object)
  >;
  // The bare form. TypeScript 7 explains only the last overload, so this one also words bad options.
  <Context extends ContextOf<"class"> = never, Given = unknown>(
    this: [Given] extends [{ prototype: unknown }] ? UnlessLegacyClass<Context> : unknown,
    target: unknown extends Given
      ? Parameters<InjectableDecorator>[0]
      : [Given] extends [{ prototype: unknown }]
        ? Parameters<InjectableDecorator>[0] & Given
        : InjectableOptionsWith<readonly Dependency[]>,
    context?: Context,
  ): void;
}

/**
 * Lets every container build a class without being told how. `deps` lists its constructor's tokens.
 *
 * @example
 * `@injectable({ lifetime: "scoped" }) class UnitOfWork {}`
 */
export const injectable: InjectableSignatures = /* @__PURE__ */ bareOrCalled(
  (options: InjectableOptionsWith<unknown[]> = {}) =>
    defineDecorator("injectable", {
      class(_, member) {
        checkOptions(member, options, { lifetime: aLifetime, deps: aDependencyList });
        const { lifetime = "singleton", deps = [] } = options;
        // An initializer's `this` is the final class, even if another decorator has replaced it.
        member.context.addInitializer(function () {
          runtime().injectables.set(this, {
            lifetime,
            make: constructorFactory(this, deps, member),
          });
        });
      },
    }),
);
