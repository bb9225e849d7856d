/** A user who carries a list of permissions. */
export interface PermissionHolder {
  readonly permissions:
    readonly (string | { readonly id: string })[] | ReadonlySet<string | { readonly id: string }>;
}

/** Whether a user's `permissions` has exactly this one. A list with a malformed entry grants nothing. */
export function hasPermission(user: unknown, permission: string): boolean {
  const granted: unknown = (user as Partial<PermissionHolder>).permissions;
  if (!Array.isArray(granted) && !(granted instanceof Set)) return false;
  let found = false;
  for (const entry of granted as Iterable<string | { id?: unknown } | undefined>) {
    const id = typeof entry === "string" ? entry : entry?.id;
    if (typeof id !== "string") return false;
    found ||= id === permission;
  }
  return found;
}
