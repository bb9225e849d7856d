import { wrapAsyncMethod } from "bedeck";

export interface Database {
  /** Commits if `work` resolves, and rolls back if it rejects. */
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
}

/** Runs a method in a transaction. It compiles only in a class that has a `db`, private or not. */
export const transactional = wrapAsyncMethod(
  "transactional",
  (method) =>
    function (this: { db: Database }, ...args) {
      return this.db.transaction(() => method.apply(this, args));
    },
);
