import { logged } from "bedeck";
import fc from "fast-check";
import { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import { describe, expect, test, vi } from "vitest";
import {
  fail,
  flush,
  heapUsed,
  heavyTest,
  muteConsole,
  revokedProxy,
  runs,
  serviceWith,
} from "../support/helpers.js";
import { recorder } from "./recorders.js";

function entriesFor(value, options, body = () => value) {
  const entries = [];
  const service = serviceWith(logged({ sink: (entry) => entries.push(entry), ...options }), body);
  let outcome;
  try {
    outcome = service.run(value);
  } catch (error) {
    outcome = error;
  }
  expect(Object.is(outcome, value)).toBe(true);
  return entries;
}
const shown = (value, options) => entriesFor(value, options)[1].result;

const cyclic = { id: 1 };
cyclic.self = cyclic;
const shared = { a: 1 };
class Builder {
  connection = "postgres://user:hunter2@db";
  then() {
    fail();
  }
}

test.each(
  [
    [
      [1n, NaN, undefined, null, false, Symbol("s"), fail],
      ["1n", "[NaN]", "[undefined]", null, false, "[Symbol(s)]", "[function]"],
    ],
    [cyclic, { id: 1, self: "[circular]" }],
    [
      [shared, shared],
      [{ a: 1 }, { a: 1 }],
    ],
    [
      [
        ["Authorization", "hunter2"],
        ["accept", "b"],
        ["token", 1, 2],
      ],
      [
        ["Authorization", "[redacted]"],
        ["accept", "b"],
        ["token", 1, 2],
      ],
    ],
    [
      ["token", "a plain value"],
      ["token", "a plain value"],
    ],
    [
      Object.assign(new IncomingMessage(), { rawHeaders: ["cookie", "hunter2"] }),
      "[IncomingMessage]",
    ],
    [{ pipe: fail }, { pipe: "[function]" }],
    [
      {
        get lazy() {
          return fail();
        },
      },
      { lazy: "[getter]" },
    ],
    [
      [new Date(0), new Date(NaN), /a/g],
      ["1970-01-01T00:00:00.000Z", null, "/a/g"],
    ],
    [
      new Map([
        ["a", new Set([1])],
        [{ id: 1 }, 2],
        [Symbol("token"), 3],
      ]),
      [
        ["a", [1]],
        [{ id: 1 }, 2],
        ["[Symbol(token)]", "[redacted]"],
      ],
    ],
    [
      [new Headers({ Cookie: "a", accept: "b" }), new URLSearchParams("api_key=a")],
      [
        [
          ["accept", "b"],
          ["cookie", "[redacted]"],
        ],
        [["api_key", "[redacted]"]],
      ],
    ],
    [new URL("https://user:hunter2@example.com/path?token=hunter2"), "https://example.com/path"],
    [
      [Buffer.from("hunter2"), new ArrayBuffer(2)],
      ["[Buffer: 7 bytes]", "[ArrayBuffer: 2 bytes]"],
    ],
    [
      [new Builder(), revokedProxy()],
      ["[Builder]", "[unreadable]"],
    ],
    [JSON.parse('{"__proto__":{"a":1}}'), JSON.parse('{"__proto__":{"a":1}}')],
  ].map((row, index) => [index, () => row]),
)("shows value %i", (_, row) => {
  expect(shown(row()[0])).toEqual(row()[1]);
});

test("an error shows its name, message, stack, code, status and cause only", () => {
  const config = { headers: { Authorization: "Bearer hunter2" }, data: "hunter2" };
  const cause = Object.assign(runInNewContext('new Error("inner")'), { config });
  const error = Object.assign(new TypeError("outer", { cause }), {
    code: "E_DOWN",
    status: 503,
    config,
    errors: ["hunter2"],
    toJSON: () => config,
  });
  const entry = entriesFor(error, {}, fail)[1];
  expect(entry.error).toEqual({
    name: "TypeError",
    message: "outer",
    stack: expect.any(String),
    code: "E_DOWN",
    status: 503,
    cause: { name: "Error", message: "inner", stack: expect.any(String) },
  });
  expect(JSON.stringify(entry)).not.toContain("hunter2");
});

test("an AggregateError shows its errors, whatever its realm or name", async () => {
  const inner = [Object.assign(new Error("a"), { input: "hunter2" }), "b"];
  const aggregates = [
    await Promise.any(inner.map((error) => Promise.reject(error))).catch((error) => error),
    runInNewContext("new AggregateError(inner)", { inner }),
    Object.assign(new AggregateError(inner), { name: "AllMirrorsDown" }),
  ];
  for (const aggregate of aggregates)
    expect(shown(aggregate).errors).toEqual([
      { name: "Error", message: "a", stack: expect.any(String) },
      "b",
    ]);
});

test("a Request shows its method and path, and a Response its status, and neither is read", () => {
  const init = { method: "POST", body: "hunter2", headers: { "x-key": "hunter2" } };
  const request = new Request("https://example.com/login?key=hunter2", init);
  const response = new Response("hunter2", { status: 201, headers: init.headers });
  expect(shown({ request, response })).toEqual({
    request: { method: "POST", path: "/login" },
    response: { status: 201 },
  });
  expect([request.bodyUsed, response.bodyUsed]).toEqual([false, false]);
});

describe("toJSON", () => {
  const withToJSON = (object, toJSON) => Object.assign(object, { toJSON });

  test("says what an object shows, which is then redacted", () => {
    class Row {
      data = { id: 1, hash: "hunter2", token: "hunter2" };
      toJSON() {
        return { id: this.data.id, token: this.data.token, at: new Date(0) };
      }
    }
    expect(
      shown([
        new Row(),
        withToJSON(new Map([[1, 2]]), () => "/a?pwd=1"),
        withToJSON([1], () => null),
      ]),
    ).toEqual([
      { id: 1, token: "[redacted]", at: "1970-01-01T00:00:00.000Z" },
      "/a?pwd=[redacted]",
      null,
    ]);
  });

  test("is not used for a primitive, if the object has a secret key", () => {
    class Login {
      user = "ada";
      password = "hunter2";
      toJSON() {
        return `${this.user}/${this.password}`;
      }
    }
    expect(shown(new Login())).toEqual({ user: "ada", password: "[redacted]" });
    const person = withToJSON({ ssn: 123 }, () => 123);
    expect([shown(person), shown(person, { redact: ["ssn"] }).ssn]).toEqual([123, "[redacted]"]);
  });

  test("is not run on a URL of another implementation, such as Node's under jsdom", () => {
    const url = new URL("https://ada@example.com/file?signature=abc");
    vi.stubGlobal("URL", class extends URL {});
    const result = shown(url);
    vi.unstubAllGlobals();
    expect(result).toBe("https://example.com/file");
  });

  test("is not run on an error, a URL, a buffer, a stream or a query builder", () => {
    const toJSON = vi.fn();
    const values = [
      new Error("a"),
      new URL("https://a/"),
      Buffer.from("a"),
      new Readable(),
      new Builder(),
    ];
    expect(shown(values.map((value) => withToJSON(value, toJSON))).slice(1)).toEqual([
      "https://a/",
      "[Buffer: 1 bytes]",
      "[Readable]",
      "[Builder]",
    ]);
    expect(toJSON).not.toHaveBeenCalled();
  });

  test("does not give away an error or a buffer that it returns", () => {
    const error = Object.assign(new Error("a"), { input: "hunter2" });
    expect(Object.keys(shown({ toJSON: () => error }))).toEqual(["name", "message", "stack"]);
    expect(shown({ toJSON: () => Buffer.from("a") })).toBe("[Buffer: 1 bytes]");
  });

  test("that fails shows nothing of what it was to hide", async () => {
    expect(shown({ hash: "hunter2", toJSON: () => fail() })).toBe("[unreadable]");
    // Vitest would fail the run on an unhandled rejection.
    expect(shown({ hash: "hunter2", toJSON: async () => fail() })).toBe("[Promise]");
    await flush();
  });

  test("is run once, and a cycle through it is seen", () => {
    const spreading = withToJSON({ id: 1 }, function () {
      return { ...this };
    });
    expect(shown(spreading)).toEqual({ id: 1, toJSON: "[function]" });
    const node = { toJSON: () => ({ node }) };
    expect(shown(node)).toEqual({ node: "[circular]" });
  });

  test("may call logged members, and those calls are not logged", () => {
    const entries = [];
    class Tree {
      @logged({ sink: (entry) => entries.push(entry), redact: ["ssn"] }) root() {
        return this;
      }
      @logged({ sink: (entry) => entries.push(entry) }) toJSON() {
        return { isRoot: this.root() === this, ssn: 1 };
      }
    }
    new Tree().root();
    expect(entries.map(({ result }) => result)).toEqual([
      undefined,
      { isRoot: true, ssn: "[redacted]" },
    ]);
  });
});

test("a key too long to read counts as secret", () => {
  expect(shown({ ["k".repeat(2e6)]: "a", ["k".repeat(1000)]: "b" })).toEqual({
    [`${"k".repeat(1000)}… (2000000 characters)`]: "[redacted]",
    ["k".repeat(1000)]: "b",
  });
});

test("a key is judged alike each time, however many others come between", () => {
  const { decorator, entries } = recorder({ redact: ["creditLimit"], result: false });
  const service = serviceWith(decorator, () => {});
  for (let n = 0; n < 500; n++) {
    const maxTokens = n % 2 ? "text" : 1;
    service.run({ [`key${n}`]: n, maxTokens, creditLimit: 1 });
    expect(entries.at(-2).args).toEqual([
      { [`key${n}`]: n, maxTokens: n % 2 ? "[redacted]" : 1, creditLimit: "[redacted]" },
    ]);
  }
});

heavyTest("keys that never come again are not remembered without end", async () => {
  const service = serviceWith(logged({ sink() {} }), () => {});
  const before = await heapUsed();
  for (let id = 0; id < 20_000; id++) service.run({ [`${"key".repeat(50)}${id}`]: 1 });
  expect((await heapUsed()) - before).toBeLessThan(1e6);
  service.run(); // Keeps the service, and its keys, from being collected before the measurement.
});

test("an object's later fields are left out once the total is spent", () => {
  const texts = Array.from({ length: 20 }, (_, index) => [`text${index}`, "x".repeat(1000)]);
  expect(Object.keys(shown(Object.fromEntries(texts)))).toEqual([
    ...texts.slice(0, 8).map(([key]) => key),
    "[…]",
  ]);
});

test("a field that a toJSON removes meanwhile does not hide the others", () => {
  const order = { first: { toJSON: () => delete order.second }, second: 2, third: 3 };
  expect(entriesFor(order)[0].args).toEqual([{ first: true, second: "[undefined]", third: 3 }]);
});

test("an object that is a Map's key is never turned into text", () => {
  const key = Object.assign(Object.create(null), { id: 1 });
  expect(shown(new Map([[key, "value"]]))).toEqual([[{ id: 1 }, "value"]]);
});

test("an added key matches as whole words also with digits, or in a script without case", () => {
  const fields = { pin1: "a", pin12: "b", 暗証: "c", 暗証番号: "d" };
  expect(shown(fields, { redact: ["pin1", "暗証"] })).toEqual({
    ...fields,
    pin1: "[redacted]",
    暗証: "[redacted]",
  });
});

test("keeps to 6 levels, 50 items, 1,000 characters a string and about 8,000 in all", () => {
  expect(shown([[[[[[["deep"], "fits"]]]]]])).toEqual([[[[[["[…]", "fits"]]]]]]);
  expect([shown(Array(50).fill(0)).at(-1), shown(Array(2 ** 32 - 1)).slice(49)]).toEqual([
    0,
    ["[undefined]", "[…]"],
  ]);
  expect(Object.keys(shown({ ...Array(99).fill(0) }))).toHaveLength(51);
  expect(shown("x".repeat(5e6))).toBe(`${"x".repeat(1000)}… (5000000 characters)`);
  expect(shown("x".repeat(1000))).toHaveLength(1000);
  const wide = (depth, leaf) => (depth ? Array(50).fill(wide(depth - 1, leaf)) : leaf);
  for (const leaf of ["x".repeat(2000), 1, { ["k".repeat(5000)]: 1 }])
    expect(JSON.stringify(shown(wide(4, leaf))).length).toBeLessThan(9000);
});

test.each([
  "password",
  "PASSWORD",
  "pAssword",
  "passwordHash",
  "db_passwd",
  "passwords",
  "clientSecret",
  "SECRETS",
  "accessToken",
  "accesstoken",
  "refresh-tokens",
  "Authorization",
  "proxy-authorization",
  "set-cookie",
  "Cookies",
  "apiKey",
  "APIKey",
  "API_KEYS",
  "x-api-key",
  "api.key",
  "api__key",
  "apikey",
  "tokenSecret",
  "secretAccount",
  "passphrase",
  "PASS_PHRASE",
  "privateKey",
  "private_key_pem",
  "accessKeyId",
  "AWS_ACCESS_KEY",
  "credentials",
  "jwt",
  "idJWT",
  "sessionId",
  "JSESSIONID",
  "session_ids",
  "connectionString",
  "cardNumber",
  "card-numbers",
  "pass",
  "DB_PASS",
  "s3Pass",
  "pwd",
  "newPwd",
  "otp",
  "otpCode",
  "OTPs",
  "cvv",
  "cvv2",
  "cardCVV",
])("redacts %s", (key) => {
  expect(shown({ deep: [{ [key]: { value: "hunter2" } }] })).toEqual({
    deep: [{ [key]: "[redacted]" }],
  });
  if (!/tokens/.test(key)) expect(shown({ [key]: 1234 })).toEqual({ [key]: "[redacted]" });
});

test("does not redact a count, or a word that only looks like a secret's", () => {
  const innocent = {
    maxTokens: 100,
    prompt_tokens: 1,
    tokenCount: 2,
    passwordLength: 8,
    secretary: "Ada",
    tokenizer: "bpe",
    author: "Ada",
    key: "a",
    passenger: "a",
    compass: "a",
    bypass: "a",
    passport: "a",
    passé: "a",
    footprint: "a",
    hotpot: "a",
    session: "a",
    sessionIdleTime: "a",
    connection: "a",
    card: "a",
    publicKey: "a",
    passCount: 3,
  };
  expect(shown(innocent)).toEqual(innocent);
  expect(shown({ maxTokens: "abc", passwordLimit: 3, secret_tokens: 7 })).toEqual({
    maxTokens: "[redacted]",
    passwordLimit: 3,
    secret_tokens: 7,
  });
});

test("redact adds keys, as whole words in any spelling", () => {
  const value = {
    ssn: 1,
    userSSN: 1,
    SSNValue: 1,
    USSsn: 1,
    SSNs: 1,
    ssn2: 1,
    credit_card: 1,
    creditcards: 1,
    className: "kept",
    password: 1,
  };
  const kept = Object.entries(shown(value, { redact: ["ssn", "creditCard"] })).filter(
    ([, each]) => each !== "[redacted]",
  );
  expect(kept).toEqual([["className", "kept"]]);
});

test("no value makes logging throw, change the call, or print a secret", () => {
  const reported = muteConsole("error");
  const touched = vi.fn();
  const secretKey = fc.mixedCase(
    fc.constantFrom(
      "password",
      "x_secret",
      "my-token",
      "authorization",
      "cookies",
      "apikey",
      "api key",
    ),
  );
  const hostile = fc
    .constantFrom(
      revokedProxy,
      () => cyclic,
      () => new Builder(),
      () => ({
        get trap() {
          return touched();
        },
        toJSON() {
          return this;
        },
      }),
      () => new Proxy({}, { ownKeys: fail, get: fail }),
    )
    .map((make) => [make()]);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: "small" },
      fc.anything({
        withBigInt: true,
        withDate: true,
        withMap: true,
        withSet: true,
        withTypedArray: true,
        withSparseArray: true,
        withNullPrototype: true,
        withBoxedValues: true,
        stringUnit: "binary",
      }),
      hostile,
      fc.tuple(secretKey, tie("value")).map(([key, other]) => ({ other, [key]: ["hunter2"] })),
      fc.tuple(secretKey, tie("value")).map(
        ([key, other]) =>
          new Map([
            [other, other],
            [key, "hunter2"],
          ]),
      ),
      tie("value").map((cause) => Object.assign(new Error("", { cause }), { extra: "hunter2" })),
      fc.array(tie("value"), { maxLength: 3 }),
    ),
  }));
  fc.assert(
    fc.property(value, fc.boolean(), (each, throws) => {
      const entries = entriesFor(
        each,
        {},
        throws
          ? (thrown) => {
              throw thrown;
            }
          : undefined,
      );
      const text = JSON.stringify(entries);
      expect([entries.length, text.includes("hunter2"), JSON.stringify(JSON.parse(text))]).toEqual([
        2,
        false,
        text,
      ]);
      for (const { message } of entries) expect(message).not.toMatch(/[\n\r\u0085\u2028\u2029]/);
    }),
    runs(1000),
  );
  expect([touched.mock.calls.length, reported.mock.calls.length]).toEqual([0, 0]);
  expect(entriesFor(revokedProxy())).toHaveLength(2);
});
