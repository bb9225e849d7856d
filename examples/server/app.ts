import { PermissionDeniedError, ValidationError, type Container } from "bedeck";
import { Hono } from "hono";
import type { Logger } from "pino";
import { CurrentUser, request, type User } from "./context.js";
import { Notes } from "./notes.js";

/** `sessions` maps each bearer token to its user. */
export function createApp(root: Container, sessions: Map<string, User>, logger: Logger) {
  const app = new Hono<{ Variables: { scope: Container } }>();

  app.use(async (context, next) => {
    const user = sessions.get(context.req.header("authorization")?.replace("Bearer ", "") ?? "");
    await using scope = root.createScope().provide(CurrentUser, { value: user });
    context.set("scope", scope);
    await request.run({ user, logger: logger.child({ tenant: user?.tenant }) }, next);
  });

  app.get("/limits", (context) => context.json(context.var.scope.get(Notes).limits()));

  app.get("/notes", async (context) => {
    const page = Number(context.req.query("page") ?? 1);
    return context.json(await context.var.scope.get(Notes).list(page));
  });

  app.get("/notes/:id", async (context) => {
    const note = await context.var.scope.get(Notes).read(context.req.param("id"));
    return note ? context.json(note) : context.json({ code: "NOT_FOUND" }, 404);
  });

  app.put("/notes/:id", async (context) => {
    const draft = await context.req.json().catch(() => undefined);
    await context.var.scope.get(Notes).write(context.req.param("id"), draft);
    return context.body(null, 204);
  });

  app.onError((error, context) => {
    if (error instanceof PermissionDeniedError)
      return context.json({ code: error.code }, error.status);
    if (error instanceof ValidationError && error.status === 400) {
      return context.json({ code: error.code, issues: error.issues }, error.status);
    }
    logger.error(error);
    return context.json({ code: "INTERNAL" }, 500);
  });

  return app;
}
