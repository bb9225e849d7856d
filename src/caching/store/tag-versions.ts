import { hash } from "../keys/hash.js";
import type { Report } from "../keys/tag.js";
import type { StoreClient } from "./store-client.js";

/** The reads of one tag that are under way, and the last version that one of them wrote. */
interface Readers {
  count: number;
  /** How many failures they have reported. Reads that overlap share a report. */
  reports: number;
  created?: Promise<string | undefined>;
}

const VERSION = /^v[0-9a-f]{32}$/;

/**
 * Keeps tags in a store, each as a random version. A result is good while the versions that were
 * read before its load are still there. A version is never written twice, so once it has been
 * deleted, by an invalidation or by the store itself, nothing brings those results back.
 */
export class TagVersions {
  readonly #readers = new Map<string, Readers>();
  readonly #client: StoreClient;
  readonly #ttl: number;

  constructor(client: StoreClient, ttl: number) {
    this.#client = client;
    this.#ttl = ttl;
  }

  /** The tag's version, made if it has none, or `undefined` if the store cannot say. */
  async read(key: string, report: Report): Promise<string | undefined> {
    const name = nameOfTag(key);
    if (!this.#client.isResponsive(name)) return undefined;
    const readers = this.#readers.get(name) ?? { count: 0, reports: 0 };
    this.#readers.set(name, readers);
    readers.count++;
    const { created: earlier, reports } = readers;
    try {
      const found = await this.#client.get(name);
      if (isVersion(found)) return found;
      // Readers share a new version, unless it is older than their call: it may be gone already.
      if (readers.created === earlier) readers.created = this.#create(name, found);
      return await readers.created;
    } catch (error) {
      if (readers.reports === reports) {
        readers.reports++;
        report(error);
      }
      return undefined;
    } finally {
      if (--readers.count === 0) this.#readers.delete(name);
    }
  }

  /** Rejects if the store failed. `announce` is called once the version has gone. */
  async delete(key: string, announce: (() => unknown) | undefined): Promise<void> {
    await this.#client.delete(nameOfTag(key), announce);
  }

  /** A version counts only once it is stored. A write that landed later could undo a delete. */
  async #create(name: string, found: unknown): Promise<string | undefined> {
    const version = `v${hash(randomText())}`;
    if (found !== undefined && found !== null) {
      await this.#client.set(name, version, this.#ttl);
      return version;
    }
    if (await this.#client.add(name, version, this.#ttl)) return version;
    // Another process came first. Its version may have been deleted again already.
    const theirs = await this.#client.get(name);
    return isVersion(theirs) ? theirs : undefined;
  }
}

function isVersion(value: unknown): value is string {
  return typeof value === "string" && VERSION.test(value);
}

function nameOfTag(key: string): string {
  return `bedeck:2:tag:${hash(key)}`;
}

function randomText(): string {
  // React Native has no `crypto`.
  if (typeof crypto !== "object") return [Date.now(), Math.random(), Math.random()].join();
  return crypto.getRandomValues(new Uint32Array(4)).join();
}
