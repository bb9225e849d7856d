import { eachMethod, inject, injectable, rateLimit, validate } from "bedeck";
import { z } from "zod";
import { Config } from "./config.js";
import { audited, CurrentUser, requires, type User } from "./context.js";
import { NoteTable, PAGE_SIZE } from "./note-table.js";

const Id = z.string().regex(/^\d{1,6}$/);
const Page = z.int().min(1).max(1_000_000);
const Draft = z.object({
  text: z.string().trim().min(1).max(10_000),
  sharePassword: z.string().optional(),
});
const Drafts = z
  .array(Draft.extend({ id: Id }))
  .min(1)
  .max(100);

/** One budget for each tenant, over all the methods that carry this. */
const withinPlan = rateLimit({
  max(this: Notes) {
    return this.user.plan === "paid" ? this.config.PAID_RATE : this.config.FREE_RATE;
  },
  window: 1000,
  partition(this: Notes) {
    return this.user.tenant;
  },
  group: true,
});

/** What one request's user can do. Every method is logged, guarded and limited, so a new one starts closed. */
@injectable({ lifetime: "scoped" })
@eachMethod(audited)
@eachMethod(requires("notes:read"), { except: ["limits"] })
@eachMethod(withinPlan, { except: ["limits"] })
export class Notes {
  @inject(Config) config!: Config;
  @inject(NoteTable) table!: NoteTable;
  @inject(CurrentUser) #user!: User | undefined;

  /** Below the guard, there is one. */
  get user() {
    return this.#user as User;
  }

  limits() {
    return { pageSize: PAGE_SIZE };
  }

  @validate(Id)
  async read(id: string) {
    return this.table.find(this.user.tenant, id);
  }

  @validate(Page)
  async list(page: number) {
    return this.table.page(this.user.tenant, page);
  }

  @requires("notes:write")
  @validate(Id, Draft)
  async write(id: string, { text }: z.infer<typeof Draft>) {
    await this.table.save(this.user.tenant, [{ id, text, author: this.user.id }]);
  }

  /** Writes all of them, or none. */
  @requires("notes:write")
  @validate(Drafts)
  async writeAll(drafts: z.infer<typeof Drafts>) {
    const notes = drafts.map(({ id, text }) => ({ id, text, author: this.user.id }));
    await this.table.save(this.user.tenant, notes);
  }
}
