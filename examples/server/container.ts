import { createContainer, type Container } from "bedeck";
import type { Logger } from "pino";
import { Cache, openCache } from "./cache.js";
import { Config } from "./config.js";
import { CurrentUser, Log, type User } from "./context.js";
import { Database, openDatabase } from "./database.js";
import { Notes } from "./notes.js";

/** Says where everything comes from. Nothing is opened yet, so a test can still provide a fake. */
export function createRoot(config: Config, log: Logger) {
  return createContainer()
    .provide(Config, { value: config })
    .provide(Log, { value: log })
    .provide(Database, {
      asyncFactory: (root) => openDatabase(root.get(Config), root.get(Log)),
      dispose: (db) => db.close(),
    })
    .provide(Cache, {
      factory: (root) => openCache(root.get(Config), root.get(Log)),
      dispose: (cache) => cache.close(),
    });
}

export function scopeFor(root: Container, user: User | undefined) {
  return root.createScope().provide(CurrentUser, { value: user });
}

/** Opens the connections, and builds what a request needs, so that a missing provider is found now. */
export async function startRoot(root: Container) {
  await root.start();
  root.get(Cache);
  await using trial = scopeFor(root, undefined);
  trial.get(Notes);
}
