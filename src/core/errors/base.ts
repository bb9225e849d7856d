import { defineHidden, read } from "../util/values.js";
import { lengthenStacks } from "./long-stack.js";

/** The base of one of this library's error classes. */
export type ErrorBase<Name extends string, Code extends string> = new (
  message: string,
  options?: { cause?: unknown },
) => Error & { readonly name: Name; readonly code: Code };

/** Under this key an error of ours has its code. */
export const BRAND = /* @__PURE__ */ Symbol.for("bedeck.error");

/** Makes the base of an error class, so that `instanceof` works across the package's two builds. */
export function errorBase<Name extends string, Code extends string>(
  name: Name,
  code: Code,
): ErrorBase<Name, Code> {
  class Base extends Error {
    declare readonly name: Name;
    readonly code = code;

    constructor(message: string, options?: { cause?: unknown }) {
      const restore = lengthenStacks();
      super(message, options);
      restore();
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      // A user's own subclass is further down, and keeps the ordinary test.
      const isOurs = Object.getPrototypeOf(this) === Base;
      return isOurs ? hasCode(value, code) : super[Symbol.hasInstance](value);
    }
  }
  defineHidden(Base.prototype, "name", name);
  defineHidden(Base.prototype, BRAND, code);
  return Base;
}

/** Whether this is an error of ours with that code, without importing its class. */
export function hasCode(error: unknown, code: string): boolean {
  return read(error, BRAND) === code;
}

/**
 * Gives an error with a 4xx status the properties by which NestJS and `http-errors` pick the
 * response's status. A 500 gets none, because its message can quote the server's data.
 */
export function addStatusCode(error: { readonly status: number }): void {
  if (error.status >= 500) return;
  defineHidden(error, "statusCode", error.status);
  defineHidden(error, "expose", false);
}
