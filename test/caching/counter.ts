import { memoize } from "bedeck";
import { serviceWith } from "../support/helpers.js";

/** A memoized method whose result is the number of its load. */
export function counter(options) {
  let loads = 0;
  return serviceWith(memoize(options), () => ++loads);
}
