import {
  compose,
  defineDecorator,
  logged,
  memoize,
  metadataKey,
  optionalArguments,
  perInstance,
  range,
  retry,
  settle,
  timeout,
  validate,
  wrapAsyncMethod,
  wrapMethod,
  wrapValue,
} from "bedeck";
import { is } from "../support/types.js";

export const deprecated = optionalArguments((advice: string = "") =>
  wrapMethod("deprecated", (method, member) => {
    const countOf = perInstance(() => ({ calls: 0 }));
    return function (...args) {
      is<number>()(countOf(this).calls);
      is<string>()(member.label(this) + advice);
      return settle(
        () => method.apply(this, args),
        (value) => value,
      );
    };
  }),
);
export const patient = wrapAsyncMethod(
  "patient",
  (method) =>
    async function (...args) {
      return await method.apply(this, args);
    },
);
export const trimmed = wrapValue("trimmed", (value) => value);
export const names = metadataKey<string>("names");
export const named = defineDecorator("named", {
  class: (_, member) => names.set(member.context, "class"),
  field: (_, member) => names.set(member.context, "field"),
});
export const remote = compose(logged, retry(3), timeout(1000), deprecated);
export const nested = compose(remote, memoize({ ttl: 1 }));
export const percent = compose(trimmed, validate(range(0, 100)));

function foreign<This, Args extends unknown[], Result>(
  method: (this: This, ...args: Args) => Result,
  _context: ClassMethodDecoratorContext<This, (this: This, ...args: Args) => Result>,
) {
  return method;
}
export const mixed = compose(foreign, logged);

@named
export class Service<Item> {
  @named field = 1;
  @trimmed text = "";
  @trimmed accessor other = "";
  @trimmed set last(_value: string) {}
  @percent accessor share = 1;

  @deprecated generic<Value>(value: Value): Value {
    return value;
  }
  overloaded(value: string): string;
  overloaded(value: number): number;
  @deprecated("use another") @memoize overloaded(value: string | number) {
    return value;
  }
  @deprecated() static make() {}
  @deprecated #secret() {}
  @patient async load(item: Item) {
    return item;
  }
  @remote async fetch(id: string) {
    return id;
  }
  @nested async fetchAgain(id: string) {
    return id;
  }
  @mixed withForeign(id: string) {
    return id;
  }

  // @ts-expect-error no handler for methods
  @named method() {}
  // @ts-expect-error a field is no method
  @deprecated arrow = () => 1;
  // @ts-expect-error not a promise
  @patient sync() {}
  // @ts-expect-error one of the composed decorators needs a promise
  @remote syncToo() {}
  // @ts-expect-error one of the composed decorators needs a number
  @percent accessor wrong = "";
  // @ts-expect-error a method is no value
  @trimmed notValue() {}
  // @ts-expect-error the advice is a string
  @deprecated(1) badAdvice() {}
}

is<1>()(new Service().generic(1 as const));
is<number>()(new Service().overloaded(1));
is<string>()(new Service().overloaded(""));
is<string>()(settle(() => 1, String));
is<Promise<number>>()(
  settle(
    async () => "",
    (text) => text.length,
  ),
);
is<number | boolean>()(
  settle(
    () => "",
    (text) => text.length,
    () => Boolean(1),
  ),
);
is<string | undefined>()(names.get(Service, "field"));
is<[string | symbol, string][]>()(names.entries(Service));
