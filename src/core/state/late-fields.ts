import { globalState } from "../util/global-state.js";

/** Is called with a field's initial value, and returns the one to assign. */
export type LateInitializer = (this: object, initial: unknown) => unknown;

/**
 * The fields that a container fills once a constructor has returned, by the prototype that declares
 * them. `@inject` of `bedeck/legacy` lists them, because there it cannot run for each instance. Every
 * `@injectable` class of that entry has a list, if only an empty one.
 */
export const lateFields = /* @__PURE__ */ globalState(
  "lateFields",
  () => new WeakMap<object, Map<PropertyKey, LateInitializer>>(),
);
