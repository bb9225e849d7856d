// What a redisStore sends, in each client's spelling. test/redis runs it on real servers and clients.
import { cached, cacheTag, followTags, invalidate, memoize, redisStore } from "bedeck";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { advance, asyncServiceWith, flush, serviceWith } from "../../support/helpers.js";

beforeEach(() => vi.useFakeTimers());

const STREAM = "shop:bedeck:2:invalidations";
const aTagKey = expect.stringMatching(/^shop:bedeck:2:tag:/);
const aVersion = expect.stringMatching(/^v[0-9a-f]{32}$/);

/** A client that keeps keys in `data`, and whose other commands are spies. */
function fakeClient({ psetex, xadd, xrange }) {
  const data = new Map();
  return {
    data,
    connect() {},
    get: vi.fn(async (key) => data.get(key) ?? null),
    set: vi.fn(async (key, value) => (data.has(key) ? null : (data.set(key, value), "OK"))),
    del: async (key) => data.delete(key),
    [psetex]: vi.fn(async (key, _ttl, value) => data.set(key, value)),
    [xadd]: vi.fn(async () => "1-0"),
    [xrange]: vi.fn(),
  };
}

describe.each([
  {
    name: "ioredis",
    commands: { psetex: "psetex", xadd: "xadd", xrange: "xrange" },
    ifAbsent: ["PX", 5000, "NX"],
    append: (field, value) => [STREAM, "MAXLEN", "~", 10_000, "*", field, value],
    range: [STREAM, "1-0", "+", "COUNT", 1000],
    entry: (id, field, value) => [id, [field, value]],
  },
  {
    name: "node-redis",
    commands: { psetex: "pSetEx", xadd: "xAdd", xrange: "xRange" },
    ifAbsent: [{ PX: 5000, NX: true }],
    append: (field, value) => [
      STREAM,
      "*",
      { [field]: value },
      { TRIM: { strategy: "MAXLEN", strategyModifier: "~", threshold: 10_000 } },
    ],
    range: [STREAM, "1-0", "+", { COUNT: 1000 }],
    entry: (id, field, value) => ({ id, message: { [field]: value } }),
  },
])("$name", ({ commands, ifAbsent, append, range, entry }) => {
  function setUp() {
    const client = fakeClient(commands);
    const store = redisStore(client, { prefix: "shop:" });
    const tag = cacheTag("row", { store, ttl: 5000 });
    let loads = 0;
    const decorator = cached({ store, namespace: "n", ttl: 60_000, tags: () => [tag()] });
    return { client, store, tag, service: asyncServiceWith(decorator, () => ++loads) };
  }

  test("a result is stored under the prefix, until its tag is invalidated", async () => {
    const { client, tag, service } = setUp();
    expect([await service.run(), await service.run()]).toEqual([1, 1]);
    expect(client.set.mock.calls).toEqual([[aTagKey, aVersion, ...ifAbsent]]);
    expect(client[commands.psetex].mock.calls).toEqual([
      ['shop:bedeck:2:"n":Call(undefined)', 60_000, expect.any(String)],
    ]);
    await invalidate(tag());
    expect(client[commands.xadd].mock.calls).toEqual([append("tag", '"row"')]);
    expect(await service.run()).toBe(2);
  });

  test.each([null, undefined])(
    "a process that read %s for a tag takes the version that another has set since",
    async (nothing) => {
      const { client, service } = setUp();
      await service.run();
      client.get.mockResolvedValueOnce(nothing);
      expect(await service.run()).toBe(1);
    },
  );

  test("a tag's key that holds something else is overwritten", async () => {
    const { client, service } = setUp();
    await service.run();
    client.data.set(client.set.mock.calls[0][0], "garbage");
    expect([await service.run(), await service.run()]).toEqual([2, 2]);
  });

  test("a follower reports a Redis that is down from the start", async () => {
    const [{ client, store }, onError, error] = [setUp(), vi.fn(), new Error("refused")];
    client[commands.xadd].mockRejectedValue(error);
    onTestFinished(followTags(store, { onError }));
    await advance(500);
    expect(onError.mock.calls).toEqual([[error]]);
  });

  test("a follower joins the stream, and drops the tags that it reads there", async () => {
    const { client, store, tag } = setUp();
    onTestFinished(followTags(store));
    await flush();
    const service = serviceWith(memoize({ tags: () => [tag()] }), () => ({}));
    const joined = entry("1-0", "follower", "joined");
    const first = service.run();

    client[commands.xrange].mockResolvedValueOnce([joined]);
    await advance(100);
    expect(service.run()).toBe(first);
    client[commands.xrange].mockResolvedValueOnce([joined, entry("2-0", "tag", '"row"')]);
    await advance(100);
    expect(service.run()).not.toBe(first);
    expect(client[commands.xadd].mock.calls).toEqual([append("follower", "joined")]);
    expect(client[commands.xrange].mock.calls).toEqual([range, range]);
  });
});
