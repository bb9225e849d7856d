import {
  cached,
  cacheTag,
  circuitBreaker,
  inject,
  injectable,
  invalidates,
  memoize,
  retry,
} from "bedeck";
import { inTransaction, transactional, untilCommit } from "../recipes/transactional.js";
import { Config } from "./config.js";
import { request } from "./context.js";
import { Database, query } from "./database.js";

export interface Note {
  id: string;
  text: string;
  author: string;
}

export const PAGE_SIZE = 10;

const onError = (error: unknown) => request().log.warn(`Cache: ${error}`);
const inRedis = { store: () => request().store, storeTimeout: 250, onError };
const noteTag = cacheTag<[tenant: string, id: string]>("note", inRedis);
/** One new note can move every page, so all of a tenant's pages carry this tag. */
const pagesTag = cacheTag<[tenant: string]>("pages", inRedis);

const bothTiers = {
  ttl(this: NoteTable) {
    return this.config.CACHE_TTL;
  },
  bypass: inTransaction,
  onError,
};
const inMemory = {
  ...bothTiers,
  maxSize: 10_000,
  staleWhileRevalidate: 5000,
  waitUntil(this: NoteTable, refresh: Promise<void>) {
    this.refreshes.add(refresh);
    void refresh.then(() => this.refreshes.delete(refresh));
  },
};
const inStore = { ...bothTiers, ...inRedis };

/** One circuit for all queries, since they fail together. */
const breaker = circuitBreaker({ resetAfter: 1000, group: true });

/** The notes of all tenants. It knows no user, and one instance serves every request. */
@injectable
export class NoteTable {
  @inject(Config) config!: Config;
  @inject(Database) db!: Database;
  readonly refreshes = new Set<Promise<void>>();

  // The tenant is an argument, and so a part of each key. Otherwise the caches would need a `partition`.
  @memoize({ ...inMemory, tags: (tenant, id) => [noteTag(tenant, id)] })
  @cached({ ...inStore, tags: (tenant, id) => [noteTag(tenant, id)], namespace: "notes.find" })
  @breaker
  async find(tenant: string, id: string): Promise<Omit<Note, "id"> | undefined> {
    const sql = "select text, author from notes where tenant = $1 and id = $2";
    return (await query<Note>(this.db, sql, tenant, id))[0];
  }

  @memoize({ ...inMemory, tags: (tenant) => [pagesTag(tenant)] })
  @cached({ ...inStore, tags: (tenant) => [pagesTag(tenant)], namespace: "notes.page" })
  @breaker
  async page(tenant: string, number: number) {
    const sql = `select id, text, author from notes where tenant = $1
      order by id::int, id limit $2 offset $3`;
    return query<Note>(this.db, sql, tenant, PAGE_SIZE, (number - 1) * PAGE_SIZE);
  }

  // The retry goes around the transaction, and is safe because a second save changes nothing.
  @retry(2)
  @breaker
  @transactional
  @invalidates((tenant, notes) =>
    untilCommit(pagesTag(tenant), ...notes.map(({ id }) => noteTag(tenant, id))),
  )
  async save(tenant: string, notes: Note[]) {
    const sql = `insert into notes values ($1, $2, $3, $4)
      on conflict (tenant, id) do update set text = $3, author = $4`;
    // Rows that are always locked in one order cannot deadlock.
    const inOrder = [...notes].sort((one, other) => one.id.localeCompare(other.id));
    for (const { id, text, author } of inOrder) await query(this.db, sql, tenant, id, text, author);
  }

  /** The container calls this before it closes the database. */
  async [Symbol.asyncDispose]() {
    await Promise.all(this.refreshes);
  }
}
