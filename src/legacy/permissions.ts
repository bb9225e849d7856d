import * as standard from "../index.js";
import type {
  ArgumentsOf,
  GuardOptions,
  Lenient,
  MethodLike,
  NeedsArguments,
  PermissionHolder,
  PermissionsOptions,
  Requirement,
  Requires as StandardRequires,
  UserCheck,
  UserOf,
} from "../index.js";
import { adaptCalledOnly } from "./factories.js";
import type { AnyMethodDecorator, CheckedDecorator, MethodDescriptor } from "./types.js";

/** A decorator for methods of a class that has a `getLoggedInUser`. */
export type GuardDecorator<
  This = unknown,
  Args extends unknown[] = [],
  Target = unknown,
> = CheckedDecorator<
  This,
  MethodDescriptor<Target & MethodLike<Args, unknown>, "decorate a method that fits the options">,
  UserCheck
>;

/** The ways to write `@requiresPermission`. */
export interface LegacyRequiresPermissionSignatures extends NeedsArguments<'@requiresPermission("roles:delete")'> {
  <This, Args extends unknown[], User, Target>(
    requirement: Requirement,
    options?: GuardOptions<This, UserOf<This, User>, ArgumentsOf<Target, Args>>,
  ): GuardDecorator<This, Args, Target>;
}

/** Lets a call through only if the user from the class's `getLoggedInUser()` has the permission. */
export const requiresPermission: LegacyRequiresPermissionSignatures =
  /* @__PURE__ */ adaptCalledOnly("requiresPermission", standard.requiresPermission);

/** What `definePermissions` makes: a decorator factory, and `can` to ask without calling. */
export type Requires<
  Permission extends string = string,
  User = PermissionHolder,
  Answer = boolean,
> = {
  <This, Args extends unknown[], Target>(
    requirement: Requirement<Permission>,
    options?: GuardOptions<This, User, ArgumentsOf<Target, Args>>,
  ): AnyMethodDecorator<This, Args, unknown, Target>;
  can: StandardRequires<Permission, User, Answer>["can"];
} & NeedsArguments<'@requires("post:edit")'>;

/**
 * Makes a guard decorator for your own permission names and your own way to find the user.
 *
 * @example
 * const requires = definePermissions({ getUser: () => ({ permissions: ["post:edit"] }) });
 */
export function definePermissions<Permission extends string = string, User = PermissionHolder>(
  options: Lenient<
    PermissionsOptions<Permission, User, PromiseLike<User | null | undefined>>,
    "getUser" | "can"
  >,
): Requires<Permission, User, Promise<boolean>>;
export function definePermissions<Permission extends string = string, User = PermissionHolder>(
  options: Lenient<
    PermissionsOptions<Permission, User, User | null | undefined, boolean>,
    "getUser" | "can"
  >,
): Requires<Permission, User>;
export function definePermissions<Permission extends string = string, User = PermissionHolder>(
  options: Lenient<PermissionsOptions<Permission, User>, "getUser" | "can">,
): Requires<Permission, User, boolean | Promise<boolean>>;
export function definePermissions(options: PermissionsOptions<string, unknown>): unknown {
  const requires = standard.definePermissions(options);
  return Object.assign(adaptCalledOnly("requiresPermission", requires), { can: requires.can });
}
