import { requiredArguments } from "../core/decorator/factories.js";
import { checkOptions } from "../core/decorator/options.js";
import { wrapMethod } from "../core/decorator/wrap-method.js";
import type { AnyMethodDecorator, ArgumentsOf, Lenient, NeedsArguments } from "../core/types.js";
import { notify } from "../core/util/notify.js";
import { className, isFunction, isObject, read } from "../core/util/values.js";
import { MAX_SPAN_TEXT } from "./limits.js";
import { scrub } from "./scrub.js";
import { createSecretTest, type SecretTest } from "./secret-keys.js";
import { watchCall } from "./watch-call.js";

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

/** `SpanAttributes`, whose arrays may have gaps, as those of OpenTelemetry's own `Attributes` may. */
export type AnySpanAttributes = Record<
  string,
  SpanAttributes[string] | readonly (string | number | boolean | null | undefined)[]
>;

/** `TracedOptions`, which also take OpenTelemetry's own `Attributes`. */
export interface AnyTracedOptions<This = unknown, Args extends unknown[] = unknown[]> extends Pick<
  TracedOptions,
  "tracer"
> {
  /** The span's name. By default, one such as `"Orders.place"`. */
  name?: string | ((this: This, ...args: Args) => string);
  /** Attributes for the span, besides `code.function.name`. */
  attributes?: AnySpanAttributes | ((this: This, ...args: Args) => AnySpanAttributes);
}

/** OpenTelemetry's `SpanStatusCode.ERROR`. */
const ERROR = 2;

/** The ways to write `@traced`. */
export interface TracedSignatures extends NeedsArguments<"@traced({ tracer })"> {
  <This, Args extends unknown[], Target>(
    options: Lenient<AnyTracedOptions<This, ArgumentsOf<Target, Args>>, "tracer">,
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/**
 * Runs each call in an active OpenTelemetry span, which ends when the call, its promise or its
 * generator does. Secrets inside its texts are redacted.
 *
 * @example
 * `@traced({ tracer, attributes: (id) => ({ "order.id": id }) }) async place(id: string) {}`
 */
export const traced = /* @__PURE__ */ requiredArguments("traced", (options: TracedOptions) =>
  wrapMethod("traced", (method, member) => {
    checkOptions(
      member,
      options,
      {
        tracer: ["an OpenTelemetry tracer", (value) => isFunction(read(value, "startActiveSpan"))],
        name: ["a string or a function", (value) => typeof value === "string" || isFunction(value)],
        attributes: ["an object or a function", isObject],
      },
      ["tracer"],
    );
    const { tracer, name, attributes } = options;
    const isSecret = createSecretTest();

    return function (...args) {
      // The outcome does not pass through the tracer, so that a broken one cannot change it.
      let finish: (() => unknown) | undefined;
      notify(() => {
        const label = member.label(this);
        const given = scrubAttributes(evaluate(attributes, this, args), isSecret);
        const spanName = scrubTexts(evaluate(name, this, args) ?? label, isSecret);
        const settings = { attributes: { "code.function.name": label, ...given } };
        tracer.startActiveSpan(spanName, settings, (span) => {
          finish ??= capture(() =>
            watchCall(method, this, args, (failed, outcome) => {
              try {
                if (failed) recordFailure(span, outcome, isSecret);
              } finally {
                span.end();
              }
            }),
          );
        });
      });
      // If the tracer has not called back, the method runs here, and only here.
      finish ??= capture(() => method.apply(this, args));
      return finish();
    };
  }),
) as TracedSignatures;

/** An option's value for one call. A callback that fails is reported, and gives nothing. */
function evaluate<Value extends string | SpanAttributes>(
  option: Value | ((...args: unknown[]) => Value) | undefined,
  self: object,
  args: unknown[],
): Value | undefined {
  if (typeof option !== "function") return option;
  let value: Value | undefined;
  notify(() => (value = option.apply(self, args)));
  return value;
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

function recordFailure(span: TracedSpan, error: unknown, isSecret: SecretTest): void {
  const name = read(error, "name");
  const message = scrubTexts(read(error, "message"), isSecret);
  // A subclass that sets no name of its own still says "Error", and pg's says "error".
  const type = typeof name === "string" && name.toLowerCase() !== "error" ? name : className(error);
  span.setStatus(typeof message === "string" ? { code: ERROR, message } : { code: ERROR });
  span.setAttributes({ "error.type": scrubTexts(type, isSecret) || "_OTHER" });
}

/** Scrubs the values' texts. Secret keys are not redacted: the user chose to export `session.id`. */
function scrubAttributes(
  attributes: SpanAttributes | undefined,
  isSecret: SecretTest,
): SpanAttributes {
  const scrubbed = { ...attributes };
  for (const key of Object.keys(scrubbed)) scrubbed[key] = scrubTexts(scrubbed[key], isSecret);
  return scrubbed;
}

/** Scrubs a text, or each text of an array. Any other value stays as it is. */
function scrubTexts<Value>(value: Value, isSecret: SecretTest): Value {
  const each = (item: unknown): unknown =>
    typeof item === "string" ? scrub(item, isSecret, MAX_SPAN_TEXT) : item;
  return (Array.isArray(value) ? value.map(each) : each(value)) as Value;
}
