import { definePermissions, requiresPermission } from "bedeck";
import { is, type User } from "../support/types.js";

declare const current: User | undefined;
export const admin = requiresPermission("admin");

export class Posts {
  protected async getLoggedInUser() {
    return current;
  }

  @admin @requiresPermission({ any: ["a", "b"] }) async generic<Value>(value: Value) {
    return value;
  }
  @requiresPermission("edit", { onlyIf: (user, id) => is<User>()(user) && is<number>()(id) })
  async edit(_id: number, _text: string) {}

  // @ts-expect-error no parentheses
  @requiresPermission bare() {}
  // @ts-expect-error any or all, not both
  @requiresPermission({ any: ["a"], all: ["b"] }) both() {}
  // @ts-expect-error only true grants
  @requiresPermission("a", { onlyIf: (user) => user.id }) truthy() {}
}

export class Inheriting<Row> extends Posts {
  @admin async remove(_row: Row) {}
}

export abstract class Generic<Account extends User> {
  abstract getLoggedInUser(): Account | undefined;
  @admin remove() {}
}

export class Nobody {
  getLoggedInUser() {
    return null;
  }
  @admin remove() {}
}

export class NoPermissions {
  getLoggedInUser() {
    return { name: "" };
  }
  // @ts-expect-error the user has no permissions
  @admin remove() {}
}

export class NoUser {
  // @ts-expect-error no getLoggedInUser
  @requiresPermission("a") remove() {}
  // @ts-expect-error no getLoggedInUser
  @admin reused() {}
}

export const requires = definePermissions<"edit" | "delete", User>({ getUser: () => current });
export const slowly = definePermissions<"edit", User>({
  getUser: async () => current,
  can: (user, permission, post: { author: string }) =>
    is<"edit">()(permission) && post.author === user.id,
});
export const inferred = definePermissions({ getUser: () => current });
const asking = definePermissions<"edit", User>({ getUser: () => current, can: async () => true });

export class Plain {
  @requires("edit", { onlyIf: (user, id) => is<User>()(user) && is<string>()(id) }) edit(
    _id: string,
  ) {}
  @inferred("any", { onlyIf: (user) => is<User>()(user) }) other() {}
  // @ts-expect-error no such permission
  @requires("edti") typo() {}
  // @ts-expect-error no such permission
  @requires({ all: ["edit", "publish"] }) list() {}
  // @ts-expect-error no parentheses
  @requires bare() {}
}

is<boolean>()(requires.can("edit"));
is<Promise<boolean>>()(slowly.can("edit", { author: "" }));
is<boolean | Promise<boolean>>()(asking.can("edit"));
// @ts-expect-error no such permission
requires.can("publish");
