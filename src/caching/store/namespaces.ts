import type { Member } from "../../core/decorator/member.js";
import { globalState } from "../../core/util/global-state.js";
import type { Store } from "./store-client.js";

/** The first member to use a namespace of a store. */
export interface Claim {
  readonly name: string | symbol;
  readonly isStatic: boolean;
  /** Known from the first call, since a method's decorator does not see its class. */
  className?: string;
}

const claimsByStore = /* @__PURE__ */ globalState(
  "namespaces",
  () => new WeakMap<Store, Map<string, Claim>>(),
);

/** Claims a namespace for a member, unless it is taken. Returns the claim that stands. */
export function claimNamespace(store: Store, namespace: string, member: Member): Claim {
  const claims = claimsByStore().get(store) ?? new Map<string, Claim>();
  const claim = claims.get(namespace) ?? { name: member.name, isStatic: member.static };
  claimsByStore().set(store, claims.set(namespace, claim));
  return claim;
}

/** A class that is defined anew, as by hot reloading, has the same claim as before. */
export function isOwnClaim({ name, isStatic }: Claim, member: Member): boolean {
  return name === member.name && isStatic === member.static;
}
