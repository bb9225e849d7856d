import { optionalArguments, wrapMethod } from "bedeck";

/** Warns on a method's first call. Write `@deprecated`, or `@deprecated("Use find instead.")`. */
export const deprecated = optionalArguments((advice?: string) =>
  wrapMethod("deprecated", (method, member) => {
    let hasWarned = false;
    return function (...args) {
      if (!hasWarned) console.warn(`${member.label(this)} is deprecated. ${advice ?? ""}`.trim());
      hasWarned = true;
      return method.apply(this, args);
    };
  }),
);
