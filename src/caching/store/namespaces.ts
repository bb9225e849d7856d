import { globalState } from "../../core/util/global-state.js";
import { describe } from "../../core/util/values.js";
import { type Lineage, siblingCheck } from "../loading/lineage.js";
import type { Policy } from "../loading/policy.js";
import type { Store } from "./store.js";

/** The first member to use a namespace of a store. */
interface Claim {
  readonly name: string | symbol;
  readonly isStatic: boolean;
  /** Known from the first call, because a method's decorator does not see its class. */
  className?: string;
  /** Whether a member of another name has asked for the namespace since. */
  isContested?: boolean;
  lineage?: Lineage;
}

/** How a member came by its namespace. */
interface Circumstances {
  /** Its decorator value is on an earlier member too. */
  readonly isReused: boolean;
  /** Its store came from an instance, so it claims on its first call and not when it is defined. */
  readonly isInjected: boolean;
  readonly isPartitioned: boolean;
}

const claimsByStore = /* @__PURE__ */ globalState(
  "namespaces",
  () => new WeakMap<Store, Map<string, Claim>>(),
);

/** One member's use of a namespace in one store. It keeps two members from sharing stored keys. */
export class NamespaceLease {
  readonly #namespace: string;
  readonly #policy: Policy;
  readonly #claim: Claim;
  readonly #isClashing: boolean;
  readonly #isInjected: boolean;
  #checkClass: ((self: object) => void) | undefined;
  #hasBeenUsed = false;

  constructor(store: Store, namespace: string, policy: Policy, how: Circumstances) {
    const { name, static: isStatic } = policy.member;
    const claims = claimsByStore().get(store) ?? new Map<string, Claim>();
    const claim = claims.get(namespace) ?? { name, isStatic };
    // A reused decorator never caches, in any process, so it claims nothing.
    if (!how.isReused) claimsByStore().set(store, claims.set(namespace, claim));
    // A class that is defined anew, as by hot reloading, has the same claim as before.
    const isOwn = claim.name === name && claim.isStatic === isStatic;
    if (!isOwn && !how.isReused) claim.isContested = true;

    this.#namespace = namespace;
    this.#policy = policy;
    this.#claim = claim;
    this.#isClashing = how.isReused || !isOwn;
    this.#isInjected = how.isInjected;
    if (!how.isPartitioned && !this.#isClashing) {
      claim.lineage ??= { names: [] };
      this.#checkClass = siblingCheck(policy, claim.lineage);
    }
  }

  /** Whether a call may use the store. `ownerOf` names the class that declares the member. */
  mayUse(self: object, ownerOf: (self: object) => string): boolean {
    if (!this.#hasBeenUsed) {
      this.#hasBeenUsed = true;
      this.#reportSharing(self, ownerOf);
    }
    this.#checkClass?.(self);
    // In another process the rival may have been called first, so neither of them can be trusted.
    return !this.#isClashing && !(this.#isInjected && this.#claim.isContested);
  }

  #reportSharing(self: object, ownerOf: (self: object) => string): void {
    const claim = this.#claim;
    const report = (other: string): void => {
      const problem = `the namespace ${describe(this.#namespace)} is also that of ${other}`;
      this.#policy.reportOnce("namespace", problem, self);
    };
    const name = String(claim.name);
    if (this.#isClashing) {
      return report(`an earlier ${name}, so this method runs uncached. Give it its own.`);
    }
    const owner = ownerOf(self);
    claim.className ??= owner;
    if (claim.className !== owner) {
      // That says it all, and a second report would only repeat it.
      this.#checkClass = undefined;
      report(`${claim.className}.${name}, so they share results. Give each its own.`);
    }
  }
}
