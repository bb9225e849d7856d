// Keeps caches, batches and queues right around any driver's transactions. A cached read inside one
// would hand uncommitted rows to other requests, or wait for a load that has no connection left.
import { invalidates, wrapAsyncMethod, type Tag } from "bedeck";
import { AsyncLocalStorage } from "node:async_hooks";

export interface Database {
  /** Calls `work` with its connection. Commits if that resolves, and rolls back if it rejects. */
  transaction<Result>(work: (connection?: unknown) => Promise<Result>): Promise<Result>;
}

interface Transaction {
  readonly id: symbol;
  readonly connection: unknown;
  readonly tags: Tag[];
  isOpen: boolean;
}

const storage = new AsyncLocalStorage<Transaction>();

/** Work that a transaction began, and that outlives it, is no longer inside. */
function current() {
  const transaction = storage.getStore();
  return transaction?.isOpen ? transaction : undefined;
}

/** The connection to send a query on, or `undefined` outside a transaction. */
export const currentConnection = () => current()?.connection;

/** For a cache's `bypass`. */
export const inTransaction = () => current() !== undefined;

/** For the `partition` of `@batch`, `@debounce` and `@concurrency`. */
export const byTransaction = () => current()?.id ?? "outside";

/** For `@invalidates`. Others can cache the old rows until the commit, so the tags are dropped again then. */
export function untilCommit(...tags: Tag[]) {
  current()?.tags.push(...tags);
  return tags;
}

/** Unlike `invalidate`, this reports a store's failure to each tag's `onError`, and fails no write. */
class Tags {
  @invalidates((tags) => tags) static async drop(_tags: Tag[]) {}
}

/** Runs a method in a transaction, or as a part of its caller's. The class needs a `db`, private or not. */
export const transactional = wrapAsyncMethod(
  "transactional",
  (method) =>
    async function (this: { db: Database }, ...args) {
      if (inTransaction()) return method.apply(this, args);
      const tags: Tag[] = [];
      try {
        return await this.db.transaction((connection) => {
          const transaction = { id: Symbol(), connection, tags, isOpen: true };
          const work = storage.run(transaction, () => method.apply(this, args));
          return work.finally(() => (transaction.isOpen = false));
        });
      } finally {
        // After a failure too, because a commit whose answer was lost may have landed.
        await Tags.drop(tags);
      }
    },
);
