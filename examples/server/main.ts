import { serve } from "@hono/node-server";
import { classifyErrors, databaseErrors } from "bedeck";
import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { pino } from "pino";
import { createApp } from "./app.js";
import { readConfig } from "./config.js";
import { createRoot, startRoot } from "./container.js";
import type { User } from "./context.js";

const sessions = new Map<string, User>([
  [
    "acme-editor",
    { id: "1", tenant: "acme", plan: "paid", permissions: ["notes:read", "notes:write"] },
  ],
  ["globex-reader", { id: "2", tenant: "globex", plan: "free", permissions: ["notes:read"] }],
]);

async function main() {
  classifyErrors(databaseErrors);
  const config = readConfig(process.env);
  // At the end of this function, the container waits for refreshes and closes the connections.
  await using root = createRoot(config, pino());
  await startRoot(root);

  const app = createApp(root, sessions);
  const handlers = new Set<Promise<Response>>();
  function fetch(request: Request) {
    const handler = Promise.resolve(app.fetch(request)).finally(() => handlers.delete(handler));
    handlers.add(handler);
    return handler;
  }
  const server = serve({ fetch, hostname: "127.0.0.1", port: config.PORT }) as Server;
  const told = Promise.race([once(process, "SIGTERM"), once(process, "SIGINT")]);
  await once(server, "listening");

  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/notes`;
  const curl = "curl -H 'Authorization: Bearer acme-editor'";
  console.log(`${curl} -X PUT ${url}/1 -d '{"text":"hello"}'`);
  console.log(`${curl} ${url}/1`);
  console.log(`${curl} '${url}?page=1'`);

  await told;
  await drain(server);
  // A handler runs on after its client has left, and its write still needs Redis.
  await Promise.allSettled(handlers);
}

/** Stops accepting, and waits up to ten seconds for the requests under way. */
async function drain(server: Server) {
  // A client that keeps its connection busy would otherwise keep the server open.
  server.prependListener("request", (_, response) => response.setHeader("connection", "close"));
  const sweep = setInterval(() => server.closeIdleConnections(), 100);
  const limit = setTimeout(() => server.closeAllConnections(), 10_000);
  await once(server.close(), "close");
  clearInterval(sweep);
  clearTimeout(limit);
}

await main().catch((error: Error) => {
  console.error(error.message || error);
  process.exit(1);
});
