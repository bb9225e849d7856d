import { bareOrCalled } from "../core/decorator/factories.js";
import { aDuration, checkOptions } from "../core/decorator/options.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import type { AnyMethodDecorator, Lenient } from "../core/types.js";
import { oneLine } from "../core/util/text.js";
import { watchCall } from "./watch-call.js";

/** How long one call took. */
export interface Measurement {
  /** As in `"Reports.render"`. */
  readonly member: string;
  /** In milliseconds, until the promise settled or the generator ended, if there was one. */
  readonly duration: number;
  readonly failed: boolean;
}

/** The options of `@measure`. */
export interface MeasureOptions<This = unknown> {
  /** Calls that take fewer milliseconds are not reported. Default `0`. */
  threshold?: number;
  /** Where measurements go. By default, the console. */
  report?: (this: This, measurement: Measurement) => void;
}

/** The ways to write `@measure`. */
export interface MeasureSignatures extends AnyMethodDecorator {
  <This>(options?: Lenient<MeasureOptions<This>>, context?: never): AnyMethodDecorator<This>;
}

/**
 * Reports how long each call of a method takes.
 *
 * @example
 * `@measure({ threshold: 500, report: (slow) => console.warn(slow) }) async render() {}`
 */
export const measure: MeasureSignatures = /* @__PURE__ */ bareOrCalled(
  (options: MeasureOptions = {}) =>
    wrapMethod("measure", (method, member) => {
      checkOptions(member, options, { threshold: aDuration, report: "function" });
      const { threshold = 0, report = reportToConsole } = options;

      return function (...args) {
        const start = performance.now();
        return watchCall(method, this, args, (failed) => {
          const duration = performance.now() - start;
          if (duration < threshold) return undefined;
          return report.call(this, { member: member.label(this), duration, failed });
        });
      };
    }),
);

function reportToConsole({ member, duration, failed }: Measurement): void {
  console.info(
    "%s",
    oneLine(`${member} ${failed ? "failed after" : "took"} ${duration.toFixed(1)} ms`),
  );
}
