import * as standard from "../index.js";
import type { InjectableOptions, Misuse } from "../index.js";
import { bareOrCalled, unavailable } from "./factories.js";
import type { Absent, DecoratorOf, LegacyDecorator, Unavailable } from "./types.js";

/** The ways to write `@sealed`. */
export interface LegacySealedSignatures extends DecoratorOf<"class"> {
  (): DecoratorOf<"class">;
}

/** Seals a class and its prototype. It does so at once, so write it above other class decorators. */
export const sealed: LegacySealedSignatures = /* @__PURE__ */ bareOrCalled(
  "sealed",
  standard.sealed,
  true,
);

/** A decorator for classes whose constructor needs no arguments. */
export type InjectableDecorator = LegacyDecorator<
  Misuse<"decorate a class whose constructor needs no arguments"> | (new () => object),
  Absent,
  Absent | Misuse<"decorate a class">
>;

/** The ways to write `@injectable`. */
export interface LegacyInjectableSignatures extends InjectableDecorator {
  (options?: InjectableOptions): InjectableDecorator;
}

/** Lets a container build the class without a provider. */
export const injectable: LegacyInjectableSignatures = /* @__PURE__ */ bareOrCalled(
  "injectable",
  standard.injectable,
  true,
);

/** Refused under `experimentalDecorators`, where a decorator cannot give a field its value. */
export const inject: Unavailable<"@inject cannot work under experimentalDecorators: provide the class with a factory"> =
  /* @__PURE__ */ unavailable(
    "inject",
    "where a decorator cannot give a field its value. Provide the class with a factory, or use your framework's injection.",
  );

/** Refused under `experimentalDecorators`, where a decorator cannot run for each new instance. */
export const bound: Unavailable<"@bound cannot work under experimentalDecorators: use an arrow function"> =
  /* @__PURE__ */ unavailable(
    "bound",
    "where a decorator cannot run for each new instance. Use an arrow function where the method is passed.",
  );
