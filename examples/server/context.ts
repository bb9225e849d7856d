import {
  definePermissions,
  isOutage,
  logged,
  pinoSink,
  RateLimitError,
  token,
  type Store,
} from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";
import type { Logger } from "pino";

export type Permission = "notes:read" | "notes:write";

export interface User {
  id: string;
  tenant: string;
  plan: "free" | "paid";
  permissions: Permission[];
}

export const CurrentUser = token<User | undefined>("CurrentUser");
export const Log = token<Logger>("Log");

/** Guards, sinks and tags are made at import and have no instance, so they find the request through this. */
export const requests = new AsyncLocalStorage<{
  user: User | undefined;
  log: Logger;
  store: Store;
}>();

export function request() {
  const current = requests.getStore();
  if (!current) throw new Error("This needs a request. Wrap it in requests.run().");
  return current;
}

export const requires = definePermissions<Permission, User>({ getUser: () => request().user });

export const audited = logged({
  sink: pinoSink(() => request().log),
  result: false,
  // A 429 counts as an outage when others answer with it, but this one is ours.
  errorLevel: (error) => (isOutage(error) && !(error instanceof RateLimitError) ? "error" : "info"),
});
