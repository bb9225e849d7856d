import { serve } from "@hono/node-server";
import { createContainer } from "bedeck";
import { createApp } from "./app.js";
import { rootLogger, type User } from "./context.js";

const sessions = new Map<string, User>([
  ["acme-editor", { id: "1", tenant: "acme", permissions: ["notes:read", "notes:write"] }],
  ["globex-reader", { id: "2", tenant: "globex", permissions: ["notes:read"] }],
]);

const { fetch } = createApp(createContainer(), sessions, rootLogger);
serve({ fetch, hostname: "127.0.0.1", port: Number(process.env.PORT ?? 3000) }, ({ port }) => {
  const url = `http://127.0.0.1:${port}/notes`;
  const curl = "curl -H 'Authorization: Bearer acme-editor'";
  console.log(`${curl} -X PUT ${url}/1 -d '{"text":"hello"}'`);
  console.log(`${curl} ${url}/1`);
  console.log(`${curl} '${url}?page=1'`);
});
