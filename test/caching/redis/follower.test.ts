// The follower's timing, on a fake clock. test/redis runs it on real servers and clients.
import { cacheTag, followTags, invalidate, memoize, redisStore } from "bedeck";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { advance, deferred, fail, flush, muteConsole, serviceWith } from "../../support/helpers.js";

beforeEach(() => vi.useFakeTimers());

/** As much of ioredis as the stream needs. Its `mode` is "up", "silent" or "failing". */
function fakeClient() {
  let ids = 0;
  const client = { mode: "up", stream: [], commands: [], connect() {} };
  client.push = (...fields) => client.stream[client.stream.push([`${++ids}-0`, fields]) - 1][0];
  const commands = {
    get: () => null,
    set: () => "OK",
    psetex: () => "OK",
    del: () => 1,
    xadd: (...args) => client.push(...args.slice(-2)),
    xrange: (_key, from, _to, _word, count) =>
      client.stream.filter(([id]) => parseInt(id) >= parseInt(from)).slice(0, count),
  };
  for (const [name, command] of Object.entries(commands)) {
    client[name] = async (...args) => {
      client.commands.push(name);
      if (client.mode === "silent") await (client.silence ??= deferred()).promise;
      return client.mode === "failing" ? fail(new Error("closed")) : command(...args);
    };
  }
  return client;
}

async function setUp(options) {
  const [client, onError] = [fakeClient(), vi.fn()];
  const store = redisStore(client);
  const tags = {
    a: cacheTag("a", { store }),
    b: cacheTag("b", { store }),
    local: cacheTag("local"),
  };
  const stop = followTags(store, { onError, ...options });
  onTestFinished(stop);
  await flush();

  let loaded;
  const service = serviceWith(memoize({ tags: (name) => [tags[name]()] }), (name) =>
    loaded.push(name),
  );
  /** Asks for all three results, and names those that had to be loaded. */
  const dropped = () => (
    (loaded = []),
    Object.keys(tags).forEach((name) => service.run(name)),
    loaded.join()
  );
  dropped();
  return { client, tags, onError, stop, dropped };
}

test("an invalidation arrives with the next poll, and drops nothing else", async () => {
  const { client, onError, dropped } = await setUp();
  client.push("follower", "joined");
  client.push("tag", '"a"');
  await advance(99);
  expect(dropped()).toBe("");
  await advance(1);
  expect(dropped()).toBe("a");
  await advance(900);
  expect([dropped(), onError.mock.calls, client.commands.length]).toEqual(["", [], 1 + 10]);
});

test("a long backlog is read in one go", async () => {
  const { client, dropped } = await setUp();
  for (let count = 0; count < 2500; count++) client.push("tag", '"other"');
  client.push("tag", '"b"');
  await advance(100);
  expect(dropped()).toBe("b");
});

test.each([
  ["an emptied stream", (client) => (client.stream = [])],
  ["a trimmed one", (client) => (client.push("tag", '"other"'), client.stream.shift())],
  ["an entry with another field", (client) => client.push("what", "ever")],
  ["a tag that is none", (client) => client.push("tag", "store 1")],
])("%s drops all that is tagged through the store, and is reported once", async (_, spoil) => {
  const { client, onError, dropped } = await setUp();
  spoil(client);
  await advance(100);
  expect(dropped()).toBe("a,b");
  client.push("tag", '"b"');
  await advance(1000);
  expect([dropped(), onError.mock.calls.length]).toEqual(["b", 1]);
});

test.each(["silent", "failing"])(
  "while Redis is %s, results go once every maxLag",
  async (mode) => {
    const { client, onError, dropped } = await setUp({ maxLag: 500 });
    for (const outage of [1, 2]) {
      client.mode = mode;
      const drops = [];
      for (let now = 100; now <= 1200; now += 100) {
        await advance(100);
        if (dropped() === "a,b") drops.push(now);
      }
      client.mode = "up";
      await advance(500);
      dropped();
      await advance(2000);
      expect([drops, dropped(), onError.mock.calls.length]).toEqual([[600, 1100], "", outage]);
    }
  },
);

test("with a maxLag of Infinity, results stay, and what was missed arrives afterwards", async () => {
  const { client, onError, dropped } = await setUp({ maxLag: Infinity });
  client.mode = "silent";
  client.push("tag", '"a"');
  await advance(5000);
  expect([dropped(), onError.mock.calls.length]).toEqual(["", 1]);
  client.silence.resolve();
  await flush();
  expect([dropped(), onError.mock.calls.length]).toEqual(["a", 1]);
});

test("while a poll has no answer, no other is sent until maxLag has passed", async () => {
  const { client } = await setUp({ maxLag: 450 });
  client.mode = "silent";
  await advance(500);
  expect(client.commands).toEqual(["xadd", "xrange"]);
  await advance(100);
  expect(client.commands).toEqual(["xadd", "xrange", "xrange"]);
});

test("after a poll that failed, the next one goes on time", async () => {
  const { client, dropped } = await setUp();
  client.mode = "failing";
  client.push("tag", '"a"');
  await advance(100);
  client.mode = "up";
  await advance(100);
  expect(dropped()).toBe("a");
});

test("with a maxLag of Infinity, a slow answer is no outage until a second has passed", async () => {
  const { client, onError } = await setUp({ maxLag: Infinity });
  client.mode = "silent";
  await advance(1099);
  expect(onError).not.toHaveBeenCalled();
  await advance(1);
  expect(onError.mock.calls[0][0].message).toContain("Redis does not answer");
});

test("a follower that loses its place leaves the results of other stores alone", async () => {
  const [one, other] = [await setUp(), await setUp()];
  one.dropped();
  one.client.stream = [];
  await advance(100);
  expect([one.dropped(), other.dropped()]).toEqual(["a,b", ""]);
  expect(one.onError.mock.calls[0][0].message).toContain("it lost its place");
});

test("a poll that fails after the follower has stopped is not reported", async () => {
  const { client, onError, stop } = await setUp();
  client.mode = "silent";
  await advance(100);
  stop();
  client.silence.reject(new Error("closed"));
  await flush();
  expect(onError).not.toHaveBeenCalled();
});

test("it works where a timer is a number", () => {
  vi.stubGlobal("setInterval", () => 1);
  expect(() => followTags(redisStore(fakeClient()))()).not.toThrow();
});

test("once stopped, it leaves no timer and ignores a late answer", async () => {
  const { client, stop, dropped } = await setUp();
  client.mode = "silent";
  await advance(100);
  stop();
  client.stream = [];
  client.silence.resolve();
  await flush();
  expect([dropped(), vi.getTimerCount()]).toEqual(["", 0]);
});

test("an outage goes to the console by default", async () => {
  const warn = muteConsole("warn");
  (await setUp({ onError: undefined })).client.mode = "failing";
  await advance(3000);
  expect(warn.mock.calls).toEqual([["followTags:", new Error("closed")]]);
});

test("an invalidation is announced after its delete, even one that outlasts storeTimeout", async () => {
  const { client, tags, stop } = await setUp();
  stop();
  client.mode = "silent";
  const failure = invalidate(tags.a()).catch((error) => error.message);
  await advance(1000);
  expect([await failure, client.commands.at(-1)]).toEqual([
    "the store did not answer within 1000 ms.",
    "del",
  ]);
  client.silence.resolve();
  await flush();
  expect(client.stream.at(-1)[1]).toEqual(["tag", '"a"']);
});

test("the same client and prefix give the same store", () => {
  const client = fakeClient();
  const stores = [{}, { prefix: "" }, { prefix: "a:" }].map((options) =>
    redisStore(client, options),
  );
  expect([...stores, redisStore(fakeClient())].map((store) => store === stores[0])).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test.each([
  [() => redisStore(new Map()), "redisStore: it takes a client or a cluster of ioredis"],
  [() => redisStore({ ...fakeClient(), connect: undefined }), "it takes a client"],
  [() => redisStore(fakeClient(), { prefix: 1 }), '"prefix" must be a string'],
  [() => followTags(new Map()), "followTags: it takes a store that redisStore made"],
  [() => followTags(redisStore(fakeClient()), { every: 0 }), '"every" must be a number of'],
  [() => followTags(redisStore(fakeClient()), { maxLag: 2 ** 31 }), '"maxLag" must be a number of'],
])("a mistake is a TypeError: %#", (misuse, message) => {
  expect(misuse).toThrow(TypeError);
  expect(misuse).toThrow(message);
});

test("a poll that was waiting while the process stalled gets the lost time again", async () => {
  const { client, onError, dropped } = await setUp();
  client.mode = "silent";
  await advance(100);
  const now = performance.now.bind(performance);
  vi.spyOn(performance, "now").mockImplementation(() => now() + 200);
  await advance(1100);
  client.mode = "up";
  client.silence.resolve();
  await advance(2000);
  expect([dropped(), onError.mock.calls]).toEqual(["", []]);
});

test("an announcement that is refused deletes the stream, and the invalidation still rejects", async () => {
  const { client, tags } = await setUp();
  client.xadd = async () => fail(new Error("OOM"));
  const del = vi.spyOn(client, "del");
  await expect(invalidate(tags.a())).rejects.toThrow("OOM");
  expect(del.mock.calls.at(-1)).toEqual(["bedeck:2:invalidations"]);
});
