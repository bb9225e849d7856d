import {
  databaseErrors,
  PermissionDeniedError,
  RateLimitError,
  ValidationError,
  type Container,
} from "bedeck";
import { Hono, type Context } from "hono";
import { bodyLimit } from "hono/body-limit";
import { Cache } from "./cache.js";
import { scopeFor } from "./container.js";
import { Log, requests, type User } from "./context.js";
import { Notes } from "./notes.js";

/** `sessions` maps each bearer token to its user. */
export function createApp(root: Container, sessions: Map<string, User>) {
  const app = new Hono<{ Variables: { notes: Notes } }>();

  app.use(async (context, next) => {
    const user = sessions.get(context.req.header("authorization")?.replace("Bearer ", "") ?? "");
    const requestId = crypto.randomUUID();
    const log = root.get(Log).child({ requestId, tenant: user?.tenant });
    context.header("x-request-id", requestId);

    await using scope = scopeFor(root, user);
    context.set("notes", scope.get(Notes));
    await requests.run({ user, log, store: root.get(Cache).store }, next);
  });
  app.use(
    bodyLimit({ maxSize: 2e6, onError: (context) => context.json({ code: "TOO_LARGE" }, 413) }),
  );

  app.get("/limits", (context) => context.json(context.var.notes.limits()));

  app.get("/notes", async (context) => {
    const page = Number(context.req.query("page") ?? 1);
    return context.json(await context.var.notes.list(page));
  });

  app.get("/notes/:id", async (context) => {
    const note = await context.var.notes.read(context.req.param("id"));
    return note ? context.json(note) : context.json({ code: "NOT_FOUND" }, 404);
  });

  app.put("/notes/:id", async (context) => {
    await context.var.notes.write(context.req.param("id"), await bodyOf(context));
    return context.body(null, 204);
  });

  app.put("/notes", async (context) => {
    await context.var.notes.writeAll(await bodyOf(context));
    return context.body(null, 204);
  });

  app.onError((error, context) => {
    if (error instanceof PermissionDeniedError)
      return context.json({ code: error.code }, error.status);
    if (error instanceof ValidationError && error.status === 400) {
      return context.json({ code: error.code, issues: error.issues }, 400);
    }
    if (error instanceof RateLimitError) {
      const seconds = String(Math.ceil(error.retryAfter / 1000));
      return context.json({ code: error.code }, 429, { "retry-after": seconds });
    }
    // A value that passed the schema and that Postgres refuses, such as a text with a zero byte.
    if (databaseErrors(error) === 400) return context.json({ code: "VALIDATION" }, 400);
    // `Notes` has logged the details of its own failures.
    (requests.getStore()?.log ?? root.get(Log)).error(
      `${context.req.method} ${context.req.path}: ${error}`,
    );
    return context.json({ code: "INTERNAL" }, 500);
  });

  return app;
}

/** What is no JSON goes on as `undefined`, so that the guard answers first and `@validate` after it. */
const bodyOf = (context: Context) => context.req.json().catch(() => undefined);
