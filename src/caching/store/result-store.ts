import { isDuration } from "../../core/decorator/options.js";
import { oneLine } from "../../core/util/text.js";
import { describe, ignore } from "../../core/util/values.js";
import type { Report } from "../keys/tag.js";
import { NOTHING } from "../loading/freshness.js";
import type { Policy } from "../loading/policy.js";
import { lostClass } from "./lossless.js";
import { type StoreClient, StoreTimeout } from "./store-client.js";
import { decode, encode, type Format, type StoredResult, storeKey } from "./stored-format.js";

/** What a read came to. */
export interface Reading {
  readonly found: StoredResult;
  /** The store did not answer, and a write would only make callers wait as long again. */
  readonly hung: boolean;
}

export const MISS: StoredResult = { value: NOTHING };

/** Milliseconds without a failure, after which a success ends an outage. A full store has both by turns. */
const CALM = 1000;

/** Reads and writes one method's results. Only `delete` rejects: other failures are reported. */
export class ResultStore {
  readonly #client: StoreClient;
  readonly #format: Format;
  readonly #policy: Policy;
  /** During an outage, the time of the last failure. */
  #failedAt: number | undefined;

  constructor(client: StoreClient, format: Format, policy: Policy) {
    this.#client = client;
    this.#format = format;
    this.#policy = policy;
  }

  /** `versions` are those being read beside it. If that fails too, its report serves for both. */
  async read(key: string, self: object, versions?: Promise<unknown>): Promise<Reading> {
    const name = storeKey(this.#format, key);
    if (!this.#client.isResponsive(name)) return { found: MISS, hung: true };
    try {
      const stored = this.#decode(key, await this.#client.get(name), self);
      if (!stored) return { found: MISS, hung: false };
      // A fixed `ttl` is the reader's own, so that a change to it applies at once.
      const { ttl } = this.#policy;
      if (isDuration(ttl)) stored.ttl = ttl;
      return { found: stored, hung: false };
    } catch (error) {
      if (!versions || (await versions) !== undefined) this.reportFailure(error, self);
      return { found: MISS, hung: error instanceof StoreTimeout };
    }
  }

  async write(key: string, stored: StoredResult, self: object): Promise<void> {
    const name = storeKey(this.#format, key);
    if (!this.#client.isResponsive(name)) return;
    let text: string;
    try {
      text = this.#encode(key, stored, self);
    } catch (error) {
      return this.#policy.reportOnce("unstorable", error, self);
    }
    try {
      await this.#client.set(name, text, Math.ceil((stored.ttl ?? 0) + this.#policy.grace));
      this.noteSuccess();
    } catch (error) {
      this.reportFailure(error, self);
    }
  }

  async delete(key: string): Promise<void> {
    await this.#client.delete(storeKey(this.#format, key));
  }

  /** Deletes a result that a load has found to be gone. */
  drop(key: string, self: object): Promise<void> {
    return this.delete(key).catch((error: unknown) => this.#policy.report(error, self));
  }

  /** A listener gets each failure, and the console only the first of an outage. */
  reportFailure(error: unknown, self: object, listener?: Report): void {
    const isKnown = this.#failedAt !== undefined && !this.#policy.onError;
    this.#failedAt = performance.now();
    this.#policy.report(error, self, listener ?? (isKnown ? ignore : undefined));
  }

  /** Call this after a hit or a write, which needs the tags' stores too. */
  noteSuccess(): void {
    if (this.#failedAt !== undefined && performance.now() - this.#failedAt >= CALM) {
      this.#failedAt = undefined;
    }
  }

  #decode(key: string, answer: unknown, self: object): StoredResult | undefined {
    if (typeof answer === "string") return decode(this.#format, key, answer);
    if (answer !== undefined && answer !== null) {
      const problem = `the store's get must give the text that was set, got ${describe(answer)}. Turn off its client's own parsing.`;
      this.#policy.reportOnce("get", problem, self);
    }
    return undefined;
  }

  /** @throws If the result cannot be stored, or could not be read back. */
  #encode(key: string, stored: StoredResult, self: object): string {
    const { member, ttl } = this.#policy;
    if (stored.ttl === Infinity) throw member.misuse(`"ttl" must return a finite number.`, self);
    const text = encode(
      this.#format,
      key,
      isDuration(ttl) ? { ...stored, ttl: undefined } : stored,
    );
    if (!this.#format.codec) return text;

    let returned: unknown;
    try {
      returned = decode(this.#format, key, text).value;
    } catch (cause) {
      const problem = `the "codec" cannot read what it wrote, so the result was not stored: ${oneLine(String(cause))}`;
      throw Object.assign(member.misuse(problem, self), { cause });
    }
    // A hit would silently differ from a miss, as when superjson turns a `Decimal` into a string.
    const lost = lostClass(stored.value, returned, this.#format.codec === JSON);
    if (lost !== undefined) {
      const problem = `the "codec" does not give back an instance of ${lost}, so a hit differs from a miss. Register the class with it.`;
      this.#policy.reportOnce("lost class", problem, self);
    }
    return text;
  }
}
