import { defineDecorator, definePermissions, metadataKey } from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";
import type { IncomingMessage, RequestListener } from "node:http";
import { text } from "node:stream/consumers";

export type Role = "admin" | "member";

export interface User {
  id: string;
  roles: Role[];
}

const routes = metadataKey<{ verb: string; pattern: RegExp }>("route");
const users = new AsyncLocalStorage<User | undefined>();

const route = (verb: string) => (path: string) =>
  defineDecorator(verb.toLowerCase(), {
    method(_, member) {
      const pattern = new RegExp(`^${path.replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`);
      routes.set(member.context, { verb, pattern });
    },
  });

/** The method gets the path's parameters, and then the JSON body. */
export const get = route("GET");
export const post = route("POST");

export const currentUser = () => users.getStore();

const requires = definePermissions<Role, User>({
  getUser: currentUser,
  can: (user, role) => user.roles.includes(role),
});

export const authorize = (roles: Role[]) => requires({ any: roles });

export function mount(
  controller: object,
  authenticate: (request: IncomingMessage) => User | undefined,
): RequestListener {
  return async (request, response) => {
    const [status, body] = await users
      .run(authenticate(request), () => dispatch(controller, request))
      .catch(failure);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  };
}

type Reply = [status: number, body: unknown];

async function dispatch(controller: object, request: IncomingMessage): Promise<Reply> {
  const [path = ""] = (request.url ?? "").split("?");
  for (const [name, { verb, pattern }] of routes.entries(controller.constructor)) {
    const match = verb === request.method && pattern.exec(path);
    if (!match) continue;
    // A body that is not JSON counts as none, and is left for the method's rules to refuse.
    const body: unknown = await text(request)
      .then(JSON.parse)
      .catch(() => undefined);
    // Read by name, so that the call goes through every decorator, wherever the route's stands.
    return [200, await Reflect.get(controller, name).call(controller, { ...match.groups }, body)];
  }
  return [404, { error: "Not found" }];
}

function failure(error: unknown): Reply {
  if (
    error instanceof Error &&
    "status" in error &&
    typeof error.status === "number" &&
    error.status < 500
  ) {
    return [error.status, { error: error.message }];
  }
  console.error(error);
  return [500, { error: "Internal error" }];
}
