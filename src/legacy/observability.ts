import * as standard from "../index.js";
import type {
  AnyTracedOptions,
  ArgumentsOf,
  Lenient,
  LoggedOptions,
  LoggedResult,
  MeasureOptions,
  NeedsArguments,
  Returning,
} from "../index.js";
import { adaptBareOrCalled, adaptCalledOnly } from "./factories.js";
import type { AnyMethodDecorator, MemberDecorator, ResultOrValueOf } from "./types.js";

/** The ways to write `@logged`. */
export interface LegacyLoggedSignatures extends MemberDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?:
      | string
      | Lenient<
          LoggedOptions<
            This,
            ArgumentsOf<Target, Args>,
            LoggedResult<Target, ResultOrValueOf<Target, Result>>
          >
        >,
  ): MemberDecorator<This, Args, Returning<Result>, Target>;
}

/** Logs each call of a method, a getter or a setter, and its outcome. It is refused on a class. */
export const logged: LegacyLoggedSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "logged",
  standard.logged,
);

/** The ways to write `@measure`. */
export interface LegacyMeasureSignatures extends AnyMethodDecorator {
  <This>(options?: Lenient<MeasureOptions<This>>): AnyMethodDecorator<This>;
}

/** Reports how long each call took. */
export const measure: LegacyMeasureSignatures = /* @__PURE__ */ adaptBareOrCalled(
  "measure",
  standard.measure,
);

/** The ways to write `@traced`. */
export interface LegacyTracedSignatures extends NeedsArguments<"@traced({ tracer })"> {
  <This, Args extends unknown[], Target>(
    options: Lenient<AnyTracedOptions<This, ArgumentsOf<Target, Args>>, "tracer">,
  ): AnyMethodDecorator<This, Args, unknown, Target>;
}

/** Runs each call in an OpenTelemetry span. */
export const traced: LegacyTracedSignatures = /* @__PURE__ */ adaptCalledOnly(
  "traced",
  standard.traced,
);
