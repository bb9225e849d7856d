import { calledOnly } from "../core/decorator/factories.js";
import { className } from "../core/decorator/member.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import type { AnyMethodDecorator, ArgumentsOf, NeedsArguments } from "../core/types.js";
import { notify, reportFailure } from "../core/util/notify.js";
import { checkOptions } from "../core/util/options.js";
import { isFunction, isObject, read } from "../core/util/values.js";
import { observe, type Outcome } from "./observe.js";

/** The attributes of a span. */
export type SpanAttributes = Record<
  string,
  string | number | boolean | string[] | number[] | boolean[] | undefined
>;

/** The part of an OpenTelemetry span that `@traced` uses. */
export interface TracedSpan {
  setAttributes(attributes: SpanAttributes): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): void;
}

/** The part of an OpenTelemetry tracer that `@traced` uses. */
export interface SpanTracer {
  startActiveSpan(
    name: string,
    options: { attributes: SpanAttributes },
    run: (span: TracedSpan) => unknown,
  ): unknown;
}

/** The options of `@traced`. */
export interface TracedOptions<This = unknown, Args extends unknown[] = unknown[]> {
  /** An OpenTelemetry tracer. */
  tracer: SpanTracer;
  /** The span's name. By default, one such as `"Orders.place"`. */
  name?: string | ((this: This, ...args: Args) => string);
  /** Attributes for the span, besides `code.function.name`. */
  attributes?: SpanAttributes | ((this: This, ...args: Args) => SpanAttributes);
}

/** OpenTelemetry's `SpanStatusCode.ERROR`. */
const ERROR = 2;

/** The ways to write `@traced`. */
export interface TracedSignatures extends NeedsArguments<"@traced({ tracer })"> {
  <This, Args extends unknown[], Target>(
    options: TracedOptions<This, ArgumentsOf<Target, Args>>,
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/**
 * Runs each call in an active OpenTelemetry span, which ends when the call does.
 *
 * @example
 * class Orders {@traced({ tracer, attributes: (id) => ({ "order.id": id }) })
 *   async place(id: string) {}
 * }
 */
export const traced: TracedSignatures = /* @__PURE__ */ calledOnly(
  "traced",
  (options: TracedOptions) =>
    wrapMethod("traced", (method, member) => {
      checkOptions(
        member,
        options,
        {
          tracer: [
            "an OpenTelemetry tracer",
            (value) => isFunction(read(value, "startActiveSpan")),
          ],
          name: [
            "a string or a function",
            (value) => typeof value === "string" || isFunction(value),
          ],
          attributes: ["an object or a function", isObject],
        },
        ["tracer"],
      );
      const { tracer, name, attributes } = options;

      return function (...args) {
        const label = member.label(this);
        const settings = {
          attributes: { "code.function.name": label, ...evaluate(attributes, this, args) },
        };
        // The outcome is carried past the tracer, so that a broken one cannot change it.
        let finish: (() => unknown) | undefined;
        notify(() => {
          tracer.startActiveSpan(evaluate(name, this, args) ?? label, settings, (span) => {
            finish ??= capture(() =>
              observe(
                () => method.apply(this, args),
                (outcome) => {
                  end(span, outcome);
                },
              ),
            );
          });
        });
        return (finish ??= capture(() => method.apply(this, args)))();
      };
    }),
);

function evaluate<Value extends string | SpanAttributes>(
  option: Value | ((...args: unknown[]) => Value) | undefined,
  self: object,
  args: unknown[],
): Value | undefined {
  try {
    return typeof option === "function" ? option.apply(self, args) : option;
  } catch (error) {
    reportFailure(error);
    return undefined;
  }
}

/** Runs something now, and gives a function that returns or throws as it did. */
function capture(run: () => unknown): () => unknown {
  try {
    const result = run();
    return () => result;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

function end(span: TracedSpan, outcome: Outcome): void {
  try {
    if (!outcome.failed) return;
    const { error } = outcome;
    const [name, message] = [read(error, "name"), read(error, "message")];
    // A subclass that sets no name of its own still says "Error".
    const type = typeof name === "string" && name !== "Error" ? name : className(error);
    span.setStatus(typeof message === "string" ? { code: ERROR, message } : { code: ERROR });
    span.setAttributes({ "error.type": type || "_OTHER" });
  } finally {
    span.end();
  }
}
