import { circuitOf, ValidationError } from "bedeck";
import { expect, test, vi } from "vitest";
import { deprecated } from "../../examples/recipes/deprecated.js";
import { configurable, enumerable } from "../../examples/recipes/descriptors.js";
import { column, entity, tableOf } from "../../examples/recipes/entity.js";
import { remoteCall } from "../../examples/recipes/house-style.js";
import { mount } from "../../examples/recipes/routes.js";
import { fromJSON, serializable, toJSON } from "../../examples/recipes/serializable.js";
import { transactional } from "../../examples/recipes/transactional.js";
import { UsersController } from "../../examples/recipes/users-controller.js";
import { email, format, minLength } from "../../examples/recipes/values.js";
import { muteConsole, track } from "../support/helpers.js";
import { listen } from "../support/processes.js";

test("@entity and @column are read back as a table, with inheritance", () => {
  class Row {
    @column({ type: "integer", primary: true }) id;
  }
  @entity("users")
  class User extends Row {
    @column({ type: "text" }) name;
  }
  @entity("admins")
  class Admin extends User {
    @column({ type: "boolean" }) root;
  }
  expect(tableOf(User)).toEqual({
    name: "users",
    columns: [
      { name: "id", type: "integer", primary: true },
      { name: "name", type: "text" },
    ],
  });
  expect([tableOf(Admin).name, tableOf(Admin).columns.map(({ name }) => name)]).toEqual([
    "admins",
    ["id", "name", "root"],
  ]);
  expect(() => tableOf(Row)).toThrow("Row has no @entity.");
});

test("@serializable fields go out and come back, and no others do", () => {
  class Account {
    @serializable @email accessor address = "a@example.com";
    @serializable theme = "dark";
    isAdmin = false;
    toJSON() {
      return toJSON(this);
    }
  }
  const account = fromJSON(Account, { address: "b@example.com", isAdmin: true });
  expect([JSON.stringify(account), account.isAdmin]).toEqual([
    '{"address":"b@example.com","theme":"dark"}',
    false,
  ]);
  expect(() => fromJSON(Account, { address: "nobody" })).toThrow(ValidationError);
  expect(
    () =>
      class {
        @serializable static count;
      },
  ).toThrow("only a public field");
});

test("@minLength, @email and @format guard and shape values", () => {
  class Signup {
    @minLength(8) password;
    @email accessor address;
    @minLength(2) @format("Hello, %s!") greeting = "world";
  }
  const signup = Object.assign(new Signup(), { password: "12345678", address: "a@example.com" });
  expect(() => (signup.password = "short")).toThrow("must have 8 characters or more");
  expect(() => (signup.address = "a@b")).toThrow("must be an email address");
  expect([signup.password, signup.address, signup.greeting]).toEqual([
    "12345678",
    "a@example.com",
    "Hello, world!",
  ]);
  signup.greeting = "$&";
  expect(signup.greeting).toBe("Hello, $&!");
});

test("@enumerable and @configurable change a property from the first construction on", () => {
  class Point {
    @enumerable(false) cache = 1;
    @configurable(false) x = 2;
    @configurable(false) @enumerable(true) get size() {
      return 3;
    }
  }
  const size = () => Object.getOwnPropertyDescriptor(Point.prototype, "size");
  expect(size()).toMatchObject({ configurable: true, enumerable: false });
  const [, point] = [new Point(), new Point()];
  expect([Object.keys(point), point.cache, Reflect.deleteProperty(point, "x")]).toEqual([
    ["x"],
    1,
    false,
  ]);
  expect(size()).toMatchObject({ configurable: false, enumerable: true });
});

test("@deprecated warns once, bare or with advice", () => {
  const warn = muteConsole("warn");
  class Users {
    @deprecated all() {
      return 1;
    }
    @deprecated("Use find instead.") search() {
      return 2;
    }
  }
  expect([new Users().all(), new Users().all(), new Users().search()]).toEqual([1, 1, 2]);
  expect(warn.mock.calls.flat()).toEqual([
    "Users.all is deprecated.",
    "Users.search is deprecated. Use find instead.",
  ]);
});

test("the house style logs, retries, times out and breaks the circuit", async () => {
  vi.useFakeTimers();
  const [info, error] = [muteConsole("info"), muteConsole("error")];
  const hang = vi.fn(() => new Promise(() => {}));
  class Api {
    @remoteCall slow() {
      return hang();
    }
    @remoteCall async quick() {}
  }
  const api = new Api();
  const outcome = track(api.slow());
  await vi.runAllTimersAsync();
  expect([
    outcome.error.code,
    hang.mock.calls.length,
    circuitOf(api, "slow").state,
    circuitOf(api, "quick").state,
  ]).toEqual(["TIMEOUT", 3, "open", "closed"]);
  expect([info.mock.calls[0][1], error.mock.calls.length]).toEqual(["[remote] Api.slow()", 1]);
});

test("@get and @post serve with roles, validation and a rate limit", async () => {
  const authenticate = ({ headers: { user } }) =>
    user ? { id: user, roles: [user.split("-")[0]] } : undefined;
  const url = await listen(mount(new UsersController(), authenticate));
  const send = async (user, path, body) => {
    const response = await fetch(url + path, {
      headers: { user },
      method: body ? "POST" : "GET",
      body,
    });
    const json = await response.json();
    return response.ok ? json : response.status;
  };
  const ada = '{"name":"Ada"}';
  const script = [
    [["", "/users", ada], 401],
    [["member", "/users", ada], 403],
    [["admin", "/users", '{"name":1}'], 400],
    [["admin", "/users", "{oops"], 400],
    [["admin", "/users", ada], { id: 0 }],
    [["admin", "/users", ada], { id: 1 }],
    [["admin", "/users", ada], 429],
    [["admin-2", "/users", ada], { id: 2 }],
    [["member", "/users/1?full"], { name: "Ada" }],
    [["member", "/users/one"], 400],
    [["guest", "/users/1"], 403],
    [["member", "/users"], 404],
  ];
  for (const [request, expected] of script) expect(await send(...request)).toEqual(expected);
});

test("@transactional keeps the writes of a method that succeeds, and none of one that fails", async () => {
  class Accounts {
    rows = [];
    db = {
      transaction: (work) => {
        const before = [...this.rows];
        return work().catch((error) => ((this.rows = before), Promise.reject(error)));
      },
    };
    @transactional async open(...names) {
      for (const name of names) this.rows.push(name.trim());
      return this.rows.length;
    }
  }
  const accounts = new Accounts();
  expect(await accounts.open("a")).toBe(1);
  await expect(accounts.open("b", null)).rejects.toThrow(TypeError);
  expect(accounts.rows).toEqual(["a"]);
});
