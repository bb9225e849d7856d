import { batch } from "bedeck";
import { buildSchema, graphql } from "graphql";
import { expect, test } from "vitest";

const schema = buildSchema(`
  type User { name: String! }
  type Post { author: User }
  type Query { posts: [Post!]! }
`);
const ids = Array.from({ length: 100 }, (_, id) => id);

/** Asks for the authors of 100 posts. Each resolver takes `step` 0 to 9 times before it loads. */
async function query({ step, options, listItem = (post) => post, broken }) {
  const runs = [];
  class Users {
    @batch(options) async load(keys) {
      runs.push(keys);
      if (keys.includes(broken)) throw new Error("down");
      return keys.map((id) => ({ name: `user ${id}` }));
    }
  }
  const post = (id) => ({
    async author(_args, { users }) {
      for (let count = 0; count < id % 10; count++) await step();
      const [user] = await users.load([id]);
      return user;
    },
  });
  const { data, errors } = await graphql({
    schema,
    source: "{ posts { author { name } } }",
    rootValue: { posts: async () => ids.map((id) => listItem(post(id), id)) },
    contextValue: { users: new Users() },
  });
  return { names: data.posts.map(({ author }) => author?.name), errors, runs };
}

test.each([
  ["a plain value", { step: () => null }],
  ["an async function", { step: async () => {} }],
  ["an async function that returns a promise", { step: async () => Promise.resolve() }],
  [
    "a value, in a list of posts and promises of posts",
    { step: () => null, listItem: (post, id) => (id % 3 ? Promise.resolve(post) : post) },
  ],
])("100 resolvers that await %s 0 to 9 times share one run", async (_, conditions) => {
  const { names, errors, runs } = await query(conditions);
  expect([errors, runs.map(({ length }) => length)]).toEqual([undefined, [100]]);
  expect(names).toEqual(ids.map((id) => `user ${id}`));
});

test("under maxSize, a run that fails costs only its own fields", async () => {
  const { names, errors, runs } = await query({
    step: () => null,
    options: { maxSize: 40 },
    broken: 9,
  });
  expect([runs.map(({ length }) => length), errors.length]).toEqual([[40, 40, 20], 20]);
  expect(names).toEqual(ids.map((id) => (runs[2].includes(id) ? undefined : `user ${id}`)));
});
