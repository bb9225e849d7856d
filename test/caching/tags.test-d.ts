import {
  cached,
  cacheTag,
  invalidate,
  invalidates,
  memoize,
  once,
  type MemoizeOptions,
} from "bedeck";

const userTag = cacheTag<[id: string]>("user", { store: new Map() });
const lists = cacheTag("lists");
const reusable: MemoizeOptions = { ttl: 1000, byValue: [Date], tags: () => [lists()] };

class Users {
  @cached({
    store: new Map(),
    namespace: "users",
    ttl: (user, id) => user.expires - id.length,
    tags: (id) => [userTag(id)],
    onLookup: ({ outcome }) => outcome satisfies "hit" | "stale" | "joined" | "miss",
  })
  async load(id: string) {
    return { expires: 1 };
  }

  @invalidates((user) => [userTag(user.id), lists()])
  @invalidates("load", (user) => [user.id])
  async save(user: { id: string }) {}

  // @ts-expect-error the tag's part is a string
  @memoize({ tags: (page) => [userTag(page)] })
  // @ts-expect-error a tag is made by a call
  @memoize({ tags: () => [lists] })
  // @ts-expect-error the class has no toJSON
  @memoize({ byValue: [Map] })
  page(page: number) {}

  @once get total() {
    return 1;
  }
  // @ts-expect-error it takes methods and getters
  @once field = 1;
}

// @ts-expect-error a name is no tag
void invalidate("user");
// @ts-expect-error parts are primitives
cacheTag<[{ id: string }]>("user");
