import { defineDecorator, type AnyClass } from "../core/decorator/define-decorator.js";
import { bareOrCalled } from "../core/decorator/factories.js";
import type {
  AnyArguments,
  ArgumentsOf,
  ContextOf,
  Method,
  MethodLike,
  Misuse,
  ResultOf,
  Returning,
} from "../core/types.js";
import { createCallLogger, type CallLogger, type LoggedOptions } from "./call-logger.js";

/** A decorator for methods, getters, setters, `accessor`s and classes. */
export type LoggedDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Result = unknown,
  Target = unknown,
> = (
  value:
    | Misuse<"decorate a method, a getter, a setter, an accessor or a class">
    | (Target &
        (
          | MethodLike<Args, Returning<Result>>
          | { get: unknown }
          | (abstract new (...args: AnyArguments) => unknown)
        )),
  context: ContextOf<"method" | "getter" | "setter" | "accessor" | "class", This>,
) => void;

/** The ways to write `@logged`. */
export interface LoggedSignatures extends LoggedDecorator {
  <This, Args extends unknown[], Result, Target>(
    options?: string | LoggedOptions<This, ArgumentsOf<Target, Args>, ResultOf<Target, Result>>,
    context?: never,
  ): LoggedDecorator<This, Args, Result, Target>;
}

/**
 * Logs each call, and then its result or its error. What is logged is a small snapshot with secrets
 * redacted, and no failure of the logging reaches the call. On a class, it logs construction.
 *
 * @example
 * class Accounts {@logged({ args: (email) => [email], result: false })
 *   async signIn(email: string, password: string) {}
 * }
 */
export const logged: LoggedSignatures = /* @__PURE__ */ bareOrCalled(
  (given: string | LoggedOptions = {}) => {
    const options = typeof given === "string" ? { prefix: given } : given;
    return defineDecorator("logged", {
      method: (method, member) => logCalls(method, createCallLogger(member, options, "")),
      getter: (get, member) => logCalls(get, createCallLogger(member, options, "get ")),
      setter: (set, member) => logCalls(set, createCallLogger(member, options, "set ")),
      accessor: ({ get, set }, member) => ({
        get: logCalls(get, createCallLogger(member, options, "get ")),
        set: logCalls(set, createCallLogger(member, options, "set ")),
      }),
      class: (Class, member) => logConstruction(Class, createCallLogger(member, options, "new ")),
    });
  },
);

function logCalls(method: Method, logCall: CallLogger): Method {
  return function (...args) {
    return logCall(this, args, () => method.apply(this, args));
  };
}

/** A proxy, where a subclass would split the class's statics and its prototype in two. */
function logConstruction(Class: AnyClass, logCall: CallLogger): AnyClass {
  const proxy = new Proxy(Class, {
    construct: (_, args: unknown[], target) =>
      logCall(target, args, () => Reflect.construct(Class, args, target)) as object,
  });
  Reflect.set(Class.prototype as object, "constructor", proxy);
  return proxy;
}
