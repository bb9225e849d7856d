import { context, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { TimeoutError, traced } from "bedeck";
import { beforeEach, expect, test, vi } from "vitest";
import {
  asyncServiceWith,
  fail,
  flush,
  muteConsole,
  serviceWith,
  thrownBy,
} from "../support/helpers.js";

const exporter = new InMemorySpanExporter();
const ends = [];
const countEnds = { onStart: (span) => ends.push(vi.spyOn(span, "end")), onEnd() {} };
const tracer = new BasicTracerProvider({
  spanProcessors: [new SimpleSpanProcessor(exporter), countEnds],
}).getTracer("test");
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());

function spans() {
  expect(ends.map((end) => end.mock.calls.length)).toEqual(ends.map(() => 1));
  return exporter.getFinishedSpans();
}

beforeEach(() => {
  exporter.reset();
  ends.length = 0;
});

test("spans nest across await, apart for each concurrent call, and end once", async () => {
  class Orders {
    @traced({ tracer, attributes: (id) => ({ id }) }) async place(id) {
      await flush();
      return this.charge(id);
    }
    @traced({ tracer, name: (id) => `charge ${id}`, attributes: { fixed: true } }) charge(_id) {
      return trace.getActiveSpan().name;
    }
  }
  expect(await Promise.all([1, 2].map((id) => new Orders().place(id)))).toEqual([
    "charge 1",
    "charge 2",
  ]);
  for (const id of [1, 2]) {
    const parent = spans().find(({ attributes }) => attributes.id === id);
    const child = spans().find(({ name }) => name === `charge ${id}`);
    expect([parent.name, parent.parentSpanContext, parent.status.code]).toEqual([
      "Orders.place",
      undefined,
      SpanStatusCode.UNSET,
    ]);
    expect([child.parentSpanContext.spanId, child.attributes]).toEqual([
      parent.spanContext().spanId,
      { "code.function.name": "Orders.charge", fixed: true },
    ]);
  }
});

class Unnamed extends Error {}
test.each([
  [new TimeoutError("a", 1), "TimeoutError"],
  [new Unnamed("oops"), "Unnamed"],
  ["text", "_OTHER"],
])("the failure %s sets the status and error.type", async (error, type) => {
  const decorator = traced({ tracer, name: "work" });
  expect(thrownBy(() => serviceWith(decorator, fail).run(error))).toBe(error);
  await expect(asyncServiceWith(decorator, fail).run(error)).rejects.toBe(error);
  const expected = ["work", { code: SpanStatusCode.ERROR, message: error.message }, type];
  expect(
    spans().map(({ name, status, attributes }) => [name, status, attributes["error.type"]]),
  ).toEqual([expected, expected]);
});

test("a span covers a generator to its end, and its steps keep the reader's context", async () => {
  const error = new RangeError("page 2");
  class Feed {
    @traced({ tracer }) async *pages() {
      yield trace.getActiveSpan().name;
      throw error;
    }
  }
  const pages = new Feed().pages();
  const first = await tracer.startActiveSpan("reader", (span) =>
    pages.next().finally(() => span.end()),
  );
  expect([first.value, exporter.getFinishedSpans().map(({ name }) => name)]).toEqual([
    "reader",
    ["reader"],
  ]);
  await expect(pages.next()).rejects.toBe(error);
  await pages.return();
  expect(spans()[1]).toMatchObject({
    name: "Feed.pages",
    status: { code: SpanStatusCode.ERROR, message: "page 2" },
    attributes: { "error.type": "RangeError" },
  });
});

test("secrets are redacted inside a span's name, attributes and message", () => {
  const [url, safe] = ["hunter2", "[redacted]"].map((secret) => `postgres://ada:${secret}@db`);
  const attributes = Object.freeze({ url, urls: [url], ports: [1], "session.id": "s1" });
  const padding = "x".repeat(5000);
  const service = serviceWith(traced({ tracer, name: () => url, attributes }), fail);
  thrownBy(() => service.run(new Error(`${padding} ${url}`)));
  thrownBy(() => service.run(new Error("x".repeat(2e6))));
  expect(spans()[0]).toMatchObject({
    name: safe,
    attributes: { url: safe, urls: [safe], ports: [1], "session.id": "s1" },
    status: { message: `${padding} ${safe}` },
  });
  expect(spans()[1].status.message).toBe(`${"x".repeat(1e5)}… (2000000 characters)`);
});

test("neither a callback nor a tracer that fails changes the call", () => {
  const reported = muteConsole("error");
  const body = vi.fn(() => "ran");
  const before = { startActiveSpan: () => fail() };
  const after = { startActiveSpan: (_name, _options, run) => (run({ end: () => fail() }), fail()) };
  const options = [
    { tracer, name: () => fail(), attributes: () => fail() },
    { tracer: before },
    { tracer: after },
  ];
  expect(options.map((each) => serviceWith(traced(each), body).run())).toEqual([
    "ran",
    "ran",
    "ran",
  ]);
  expect([body.mock.calls.length, reported.mock.calls.length, spans()[0].name]).toEqual([
    3,
    5,
    "Service.run",
  ]);
});

test("an async callback that rejects is reported, and is no unhandled rejection", async () => {
  const reported = muteConsole("error");
  expect(serviceWith(traced({ tracer, attributes: async () => fail() }), () => 1).run()).toBe(1);
  await flush();
  expect(reported).toHaveBeenCalledOnce();
  expect(spans()).toHaveLength(1);
});

test("error.type is an error's own name, or else its class's, and only a text is a message", () => {
  const service = serviceWith(traced({ tracer }), fail);
  thrownBy(() => service.run(Object.assign(new Error("no"), { name: "QuotaError" })));
  thrownBy(() => service.run(Object.assign(new RangeError(), { name: 7, message: 7 })));
  expect(spans().map(({ attributes, status }) => [attributes["error.type"], status])).toEqual([
    ["QuotaError", { code: SpanStatusCode.ERROR, message: "no" }],
    ["RangeError", { code: SpanStatusCode.ERROR }],
  ]);
});
