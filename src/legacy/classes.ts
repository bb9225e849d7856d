import * as standard from "../index.js";
import { adaptBareOrCalled, unavailable } from "./factories.js";
import type { DecoratorOf, Unavailable } from "./types.js";

/** The ways to write `@sealed`. */
export interface LegacySealedSignatures extends DecoratorOf<"class"> {
  (): DecoratorOf<"class">;
}

/** Seals a class and its prototype. It does so at once, so write it above other class decorators. */
export const sealed: LegacySealedSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "sealed",
  standard.sealed,
  true,
);

/** Refused under `experimentalDecorators`, where a decorator cannot run for each new instance. */
export const bound: Unavailable<"@bound cannot work under experimentalDecorators: use an arrow function"> =
  /* @__PURE__ */ unavailable(
    "bound",
    "where a decorator cannot run for each new instance. Use an arrow function where the method is passed.",
  );
