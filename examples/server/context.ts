import { definePermissions, logged, pinoSink, token } from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";
import { pino, type Logger } from "pino";

export type Permission = "notes:read" | "notes:write";

export interface User {
  id: string;
  tenant: string;
  permissions: Permission[];
}

/** Decorators are applied once, when a class is defined, so they find the request through this. */
export const request = new AsyncLocalStorage<{ user: User | undefined; logger: Logger }>();
export const rootLogger = pino();

export const requires = definePermissions<Permission, User>({
  getUser: () => request.getStore()?.user,
  onDenied: ({ member, reason }) => request.getStore()?.logger.warn({ member, reason }, "denied"),
});

export const audited = logged({
  sink: (entry) => pinoSink(request.getStore()?.logger ?? rootLogger)(entry),
});

export const currentTenant = () => request.getStore()?.user?.tenant;

export const CurrentUser = token<User | undefined>("CurrentUser");
