// What only the legacy entry has. types.test.ts compiles it under the flag.
import * as standard from "bedeck-root";
import {
  compose,
  definePermissions,
  injectable,
  legacy,
  logged,
  memoize,
  range,
  requiresPermission,
  retry,
  sealed,
  timeout,
  validate,
  wrapMethod,
} from "bedeck/legacy";
import { is } from "../support/types.js";

declare function applyDecorators(
  ...decorators: (ClassDecorator | MethodDecorator | PropertyDecorator)[]
): MethodDecorator & ClassDecorator;
declare const get: MethodDecorator;
declare const useGuards: MethodDecorator & ClassDecorator;

export const requires = definePermissions<"edit">({ getUser: () => null });
export const needsDb = wrapMethod("needsDb", () => function (this: { db: Date }) {});
export const applied = applyDecorators(
  memoize({ ttl: 1, partition: (id: string) => id }),
  retry,
  timeout(1),
  validate(range(0, 1)),
  requires("edit"),
  requiresPermission("a"),
  needsDb,
  compose(logged, retry),
  sealed,
);
export const asMethodDecorator: MethodDecorator = requires("edit");
export const route = compose(get, useGuards, retry(2));
export const foreignOnly = compose(useGuards);
export const service = compose(sealed, useGuards, injectable);

function traceCalls<This, Args extends unknown[], Result>(
  method: (this: This, ...args: Args) => Promise<Result>,
  _context: ClassMethodDecoratorContext<This>,
) {
  return method;
}
export const tracing = legacy(traceCalls);
export const column = legacy((_value: undefined, _context: ClassFieldDecoratorContext) => {});
export const entity = legacy((_value: unknown, _context: ClassDecoratorContext) => {});
export const anywhere = legacy((_value: unknown, _context: DecoratorContext) => {});
export const patient = legacy(standard.retry(3));
export const admin = legacy(standard.requiresPermission("admin"));
export const upper = legacy(standard.wrapMethod("upper", () => function (_name: string) {}));
is<typeof retry>()(legacy(retry));

@service
@entity
@anywhere
@foreignOnly
export class Users {
  @column @anywhere name = "";

  @route @foreignOnly @applied @tracing @patient @anywhere async load(_id: string) {}
  @upper greet(_name: string) {}
  @memoize({ whenResult: (total) => is<number>()(total) }) get total() {
    return 1;
  }
  @validate((size) => is<number>()(size)) set size(_value: number) {}

  // @ts-expect-error one of the composed decorators needs a promise
  @route sync() {}
  // @ts-expect-error not a promise
  @tracing syncToo() {}
  // @ts-expect-error not a promise
  @patient syncAgain() {}
  // @ts-expect-error no getLoggedInUser
  @admin remove() {}
  // @ts-expect-error a number is no string
  @upper count(_id: number) {}
  // @ts-expect-error a method is no field
  @column method() {}
  // @ts-expect-error a method is no class
  @entity other() {}
  // @ts-expect-error a field
  @validate(range(0, 1)) share = 1;
  // @ts-expect-error a parameter
  find(@logged _id: string) {}
  // @ts-expect-error a parameter
  check(@validate(range(0, 1)) _id: number) {}
}

// @ts-expect-error a guard goes on methods
@requires("edit")
export class Guarded {}

// @ts-expect-error the container has no argument to pass
@service
export class NeedsArgument {
  constructor(readonly port: number) {}
}
