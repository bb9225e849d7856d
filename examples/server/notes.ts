import { cacheTag, eachMethod, inject, injectable, invalidates, memoize, validate } from "bedeck";
import { z } from "zod";
import { audited, currentTenant, requires } from "./context.js";
import { Connection } from "./database.js";

const Id = z.string().regex(/^\d{1,6}$/);
const Page = z.int().min(1);
const Draft = z.object({ text: z.string().trim().min(1), sharePassword: z.string().optional() });

const PAGE_SIZE = 10;

/** One new note can move every page, so all of a tenant's pages carry this tag. */
const notePages = cacheTag<[tenant: string | undefined]>("note-pages");

// Every method is logged and guarded, so one that is added later starts closed.
@injectable({ lifetime: "scoped" })
@eachMethod(audited)
@eachMethod(requires("notes:read"), { except: ["limits"] })
export class Notes {
  @inject(Connection) connection!: Connection;

  limits() {
    return { pageSize: PAGE_SIZE };
  }

  // An instance lasts one request, so the cache is shared by all of them, and split by tenant.
  @validate(Id)
  @memoize({ shared: true, partition: currentTenant, ttl: 60_000, maxSize: 10_000 })
  async read(id: string) {
    return this.connection.read(id);
  }

  @validate(Page)
  @memoize({
    shared: true,
    partition: currentTenant,
    ttl: 60_000,
    maxSize: 1000,
    tags: () => [notePages(currentTenant())],
  })
  async list(page: number) {
    return this.connection.list((page - 1) * PAGE_SIZE, PAGE_SIZE);
  }

  @requires("notes:write")
  @validate(Id, Draft)
  @invalidates("read", (id) => [id])
  @invalidates(() => [notePages(currentTenant())])
  async write(id: string, draft: z.infer<typeof Draft>) {
    await this.connection.write(id, draft.text);
  }
}
