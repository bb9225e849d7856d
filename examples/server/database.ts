import { inject, injectable } from "bedeck";
import { setImmediate } from "node:timers/promises";
import { CurrentUser, type User } from "./context.js";

export interface Note {
  text: string;
  author: string;
}

/** Stands in for a real database and its pool of connections. */
@injectable
export class Database {
  readonly rows = new Map<string, Note>();
  readonly stats = { reads: 0, writes: 0, opened: 0, closed: 0 };
}

/** One for each request. It reaches only the rows of that request's tenant. */
@injectable({ lifetime: "scoped" })
export class Connection {
  @inject(Database) #database!: Database;
  @inject(CurrentUser) #user!: User | undefined;

  constructor() {
    this.#database.stats.opened++;
  }

  async read(id: string): Promise<Note | undefined> {
    this.#database.stats.reads++;
    await setImmediate();
    return this.#database.rows.get(this.#key(id));
  }

  /** Gives some of the notes, in the order of their ids. */
  async list(offset: number, limit: number): Promise<(Note & { id: string })[]> {
    this.#database.stats.reads++;
    await setImmediate();
    return [...this.#database.rows]
      .flatMap(([key, note]) => {
        const [tenant, id] = JSON.parse(key) as [string, string];
        return tenant === this.#user?.tenant ? { id, ...note } : [];
      })
      .sort((first, second) => Number(first.id) - Number(second.id))
      .slice(offset, offset + limit);
  }

  async write(id: string, text: string): Promise<void> {
    this.#database.stats.writes++;
    await setImmediate();
    this.#database.rows.set(this.#key(id), { text, author: this.#user?.id ?? "" });
  }

  [Symbol.dispose](): void {
    this.#database.stats.closed++;
  }

  #key(id: string): string {
    return JSON.stringify([this.#user?.tenant, id]);
  }
}
