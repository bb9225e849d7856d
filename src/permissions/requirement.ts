import type { Subject } from "../core/decorator/options.js";
import { describe, isObject } from "../core/util/values.js";

/** One permission, any one of several, or all of several. */
export type Requirement<Permission extends string = string> =
  | Permission
  | { readonly any: readonly Permission[]; readonly all?: undefined }
  | { readonly all: readonly Permission[]; readonly any?: undefined };

/** A requirement that has been checked, and that no later change to its source can loosen. */
export interface NormalizedRequirement {
  readonly required: Requirement;
  readonly permissions: readonly string[];
  readonly needsAll: boolean;
}

export function normalizeRequirement(
  requirement: unknown,
  subject: Subject,
): NormalizedRequirement {
  if (isName(requirement)) {
    return { required: requirement, permissions: [requirement], needsAll: true };
  }

  const entries = isObject(requirement) ? Object.entries(requirement) : [];
  const [mode, list] = entries[0] ?? [];
  const hasOneMode = entries.length === 1 && (mode === "all" || mode === "any");
  const permissions: unknown[] = Array.isArray(list) ? Array.from(list) : [];
  if (hasOneMode && permissions.length > 0 && permissions.every(isName)) {
    Object.freeze(permissions);
    const needsAll = mode === "all";
    const required = Object.freeze(needsAll ? { all: permissions } : { any: permissions });
    return { required, permissions, needsAll };
  }
  const got = Array.isArray(requirement) ? "a bare list" : describe(requirement);
  throw subject.misuse(
    `it needs a permission, or { any: [...] } or { all: [...] } with at least one, got ${got}.`,
  );
}

function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "";
}
