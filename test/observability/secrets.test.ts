import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { compose, logged, pinoSink, traced, winstonSink } from "bedeck";
import fc from "fast-check";
import { pino } from "pino";
import { describe, expect, test } from "vitest";
import winston from "winston";
import { fail, flush, runs, serviceWith, thrownBy } from "../support/helpers.js";
import { lineStream, recorder } from "./recorders.js";

function shown(value, options) {
  const { decorator, entries } = recorder(options);
  serviceWith(decorator, () => value).run();
  return entries[1].result;
}

/** What a span gets of an error's message, which is far more than a log keeps. */
function shownInSpan(message) {
  let status;
  const span = { setStatus: (given) => (status = given), setAttributes() {}, end() {} };
  const tracer = { startActiveSpan: (_name, _options, run) => run(span) };
  thrownBy(() => serviceWith(traced({ tracer }), fail).run({ message }));
  return status.message;
}

describe("inside a text", () => {
  // What is to be redacted stands between « and ».
  test.each([
    "postgres://u:«secret»@db",
    "redis://:«p:a@ss#?»@cache:6379/0",
    "smtp://ada@example.com:«1234»@mail and amqp://u:«b»@mq/a@b",
    '{"db":"postgres://u:«p»@db","email":"ada@example.com"}',
    "redis://cache:6379?password=«p@ss»",
    "/login?user=ada&password=«a%20b,c}»&page=2 failed",
    "pwd=«a»",
    "/a?next=/b?api_key=«a=b»&c=d",
    "/cb#access_token=«a»&state=1",
    "user%5Bpwd%5D=«a»&user[otp]=«1»&api+key=«b»",
    "max_tokens=100&tokens=«abc»&otp=«0»",
    '{"url":"/a?token=«b»","c":1}',
    "Authorization: Bearer «0123456789abcdef», retrying",
    "basic  «YWRhOmh1bnRlcjI=»",
    "Bearer «1|a.b-c_d~e+f/g%3D:h»",
  ])("redacts %s", (marked) => {
    const text = marked.replace(/[«»]/g, "");
    const expected = marked.replace(/«.*?»/g, "[redacted]");
    expect([shown(text), shownInSpan(text)]).toEqual([expected, expected]);
  });

  test.each([
    "Basic plan",
    "the Bearer 0123456789abcde",
    "Basic plan… or not",
    "Loading basic settings…",
    "Connecting to http://localhost:3000…",
    "https://example.com:8080/users/@ada",
    "http://localhost:3000?email=ada@example.com",
    "ssh://git@example.com:22/shop.git",
    "file:///C:/shop/node_modules/@scope/index.js:1:2",
    '{"url":"http://localhost:3000","email":"ada@example.com"}',
    "/token/list?passenger=ada&tokenizer=bpe",
    '{"passenger":"ada","maxTokens":0,"note":"password"}',
    "Wrong password: try again",
  ])("leaves %s", (text) => {
    expect([shown(text), shownInSpan(text)]).toEqual([text, text]);
  });

  test("redacts the keys of the redact option, and keys are texts too", () => {
    expect(shown(['{"userSSN":1}', "ssn=1&a=2", { "a://u:p@db": 1 }], { redact: ["ssn"] })).toEqual(
      ['{"userSSN":"[redacted]"}', "ssn=[redacted]&a=2", { "a://u:[redacted]@db": 1 }],
    );
  });

  test("redacts to the end of JSON that is broken off", () => {
    expect(['{"pwd":"a, b', '{"pwd":[{"a":1}, 2', '{"pwd":'].map((text) => shown(text))).toEqual(
      Array(3).fill('{"pwd":"[redacted]"'),
    );
  });

  test("redacts just the value in JSON, however it is indented or nested in JSON strings", () => {
    const tricky = fc.string({ unit: fc.constantFrom(...'\\"{}[],: a\n') });
    const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), tricky, fc.array(fc.record({ tricky })));
    fc.assert(
      fc.property(value, fc.nat(2), fc.nat(2), (secret, indent, nesting) => {
        const textWith = (password) => {
          let text = JSON.stringify({ before: "a", password, after: ["b"] }, null, indent);
          for (let level = 0; level < nesting; level++) text = JSON.stringify({ body: text });
          return text;
        };
        expect(shownInSpan(textWith(secret))).toBe(textWith("[redacted]"));
      }),
      runs(1000),
    );
  });

  test.each([
    ["postgres://u:", "@db"],
    ["Bearer ", ""],
    ["?token=", "&a=1"],
    ['{"pwd":"', '"}'],
  ])("no cut leaves the start of a secret after %s", (before, after) => {
    for (const length of [16, 3000])
      for (let padding = 960; padding <= 1000; padding++) {
        const text = `${"-".repeat(padding)} ${before}${"Z".repeat(length)}${after}`;
        const kept = shown(text);
        expect(kept).not.toContain("Z");
        expect(kept.endsWith(`… (${text.length} characters)`)).toBe(text.length > 1000);
      }
  });
});

describe("a secret planted at random", () => {
  // No other part of a log has two of these letters in a row, so even a piece of a secret is seen.
  const secret = fc.string({ unit: fc.constantFrom(..."QXZ"), minLength: 16, maxLength: 40 });
  const PIECE = /[QXZ]{2}/;

  const secretKey = fc.oneof(
    fc.mixedCase(
      fc.constantFrom(
        "password",
        "passphrase",
        "private_key",
        "accesskey",
        "credentials",
        "jwt",
        "session-id",
        "connectionstring",
        "card_number",
        "pass",
        "db_pwd",
        "otp",
        "cvv",
      ),
    ),
    fc.constantFrom("clientSecret", "X-Api-Key", "refreshToken", "new-Pwd", "SMTP_PASS"),
  );
  const harmlessKey = fc.constantFrom(
    "passenger",
    "compass",
    "secretary",
    "tokenizer",
    "publicKey",
    "hotpot",
    "author",
  );

  /** Each takes a key and a value. The last ones know no keys, and have a harmless form instead. */
  const texts = [
    (key, value) => JSON.stringify({ id: 1, [key]: value }),
    (key, value) => JSON.stringify({ [key]: [{ a: `"]}\\` }, value] }, null, 2),
    (key, value) => JSON.stringify({ body: JSON.stringify({ [key]: value }) }),
    (key, value) => new URLSearchParams({ id: "1", [key]: `a b&${value}` }).toString(),
    (key, value) => `https://example.com/a?${key}=${value}&page=2`,
    (_, value, isSecret) =>
      isSecret ? `postgres://ada:${value}@db` : `https://example.com:8080/${value}@2x`,
    (_, value, isSecret) => `Bearer ${isSecret ? "" : "of "}${value}`,
    (_, value, isSecret) => `Basic ${isSecret ? "" : "plan "}${value}`,
  ];
  const placesOfText = [
    (text) => text,
    (text) => new Error(text),
    (text) => Object.assign(new Error("a"), { stack: text }),
    // Deep in a long stack, and where that is cut.
    (text) => Object.assign(new Error("a"), { stack: `${"\n    at f".repeat(200)} ${text}` }),
    (text) => Object.assign(new Error("a"), { stack: `${"-".repeat(5000)} ${text}` }),
    (text) => ({ toJSON: () => text }),
    (text) => ({ [text]: 1 }),
  ];
  const placesOfField = [
    (key, value) => ({ [key]: value }),
    (key, value) => new Map([[key, value]]),
    (key, value) => new Headers({ [key]: value }),
    (key, value) => new URLSearchParams({ [key]: value }),
    (key, value) => Object.entries({ [key]: value }),
    (key, value) => ({ toJSON: () => ({ [key]: value }) }),
    (key, value) => ({ [key]: value, toJSON: () => `as ${value}` }),
  ];
  const containers = [
    (inner) => ({ inner }),
    (inner) => [inner],
    (inner) => new Set([inner]),
    (inner) => ({ toJSON: () => ({ inner }) }),
    (cause) => new Error("outer", { cause }),
    (inner) => new AggregateError([inner]),
  ];
  const oneOf = (list) => fc.constantFrom(...list);

  /** A function from a key and a value to something that holds them. */
  const planters = (paddings) =>
    fc
      .tuple(
        fc.oneof(
          { weight: 1, arbitrary: oneOf(placesOfField) },
          {
            weight: 3,
            arbitrary: fc.tuple(oneOf(texts), oneOf(placesOfText), paddings).map(
              ([text, place, padding]) =>
                (...args) =>
                  place(`${"-".repeat(padding)} ${text(...args)} end`),
            ),
          },
        ),
        fc.array(oneOf(containers), { maxLength: 2 }),
      )
      .map(
        ([plant, around]) =>
          (...args) =>
            around.reduce((inner, contain) => contain(inner), plant(...args)),
      );

  /** What a plain sink, pino, winston and a span each get, when the value is passed, returned and thrown. */
  async function outputsFor(value, filler) {
    const plain = recorder();
    const picks = [];
    const picked = (entry) => picks.push(entry);
    const [toPino, toWinston] = [lineStream(), lineStream()];
    const transports = new winston.transports.Stream({ stream: toWinston.stream });
    const exporter = new InMemorySpanExporter();
    const provider = new BasicTracerProvider({
      spanProcessors: [new SimpleSpanProcessor(exporter)],
    });
    const decorator = compose(
      plain.decorator,
      logged({ sink: picked, error: (error) => ({ message: "", stack: error.stack, error }) }),
      logged({ sink: pinoSink(pino({ base: null }, toPino.stream)) }),
      logged({ sink: winstonSink(winston.createLogger({ transports })) }),
      traced({ tracer: provider.getTracer("test") }),
    );
    serviceWith(decorator, () => value).run(...filler, value);
    thrownBy(() => serviceWith(decorator, () => fail(value)).run());
    await flush();
    const spans = exporter
      .getFinishedSpans()
      .map(({ name, status, attributes, events }) => [name, status, attributes, events]);
    expect([
      plain.entries.length,
      toPino.lines().length,
      toWinston.lines().length,
      spans.length,
    ]).toEqual([4, 4, 4, 2]);
    const outputs = [plain.entries, toPino.lines(), toWinston.lines(), spans, picks];
    // Stacks hold the path of the checkout, which could be anything.
    return outputs.map((output) => JSON.stringify(output).replaceAll(process.cwd(), ""));
  }

  test("appears in nothing that a sink or a span gets", async () => {
    const paddings = fc.oneof(fc.nat(20), fc.integer({ min: 900, max: 1000 }));
    // Earlier arguments use up most of the total, which moves the cut.
    const fillers = fc.option(
      fc.integer({ min: 700, max: 950 }).map((last) => [...Array(7).fill(1000), last]),
    );
    await fc.assert(
      fc.asyncProperty(
        planters(paddings),
        secretKey,
        secret,
        fillers,
        async (plant, key, value, lengths) => {
          const filler = (lengths ?? []).map((length) => "-".repeat(length));
          for (const output of await outputsFor(plant(key, value, true), filler))
            expect(output).not.toMatch(PIECE);
        },
      ),
      runs(600),
    );
  });

  test("would appear, under a harmless lookalike", async () => {
    await fc.assert(
      fc.asyncProperty(planters(fc.nat(20)), harmlessKey, secret, async (plant, key, value) => {
        const planted = plant(key, value, false);
        const [plain, toPino, toWinston, spans] = await outputsFor(planted, []);
        for (const output of [plain, toPino, toWinston]) expect(output).toContain(value);
        expect(spans.includes(value)).toBe(planted.message?.includes(value) === true);
      }),
    );
  });
});
