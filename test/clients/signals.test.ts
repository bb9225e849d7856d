import { AbortController as Polyfill, AbortSignal as PolyfillSignal } from "abort-controller";
import axios from "axios";
import {
  cached,
  circuitBreaker,
  circuitOf,
  concurrency,
  fallback,
  memoize,
  rateLimit,
  retry,
  timeout,
} from "bedeck";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { asyncServiceWith, deferred, fail } from "../support/helpers.js";
import { listen } from "../support/processes.js";
import { HANG, openAiAt, serveHttp } from "./support/clients.js";

describe("a streamed chat whose reader aborts at chunk 3 of 40", () => {
  /** The server sends each chunk when the one before has been read, so none is in flight. */
  async function chunksRead(options) {
    let sendChunk;
    const url = await listen((_request, response) => {
      let sent = 0;
      response.writeHead(200, { "content-type": "text/event-stream" });
      sendChunk = () => {
        if (sent++ === 40) response.end("data: [DONE]\n\n");
        else response.write(`data: {"choices":[{"delta":{"content":"word"}}]}\n\n`);
      };
      sendChunk();
    });
    class Chat {
      @timeout(60_000, { passSignal: (signal) => [signal], ...options })
      async answer(signal) {
        const question = { model: "small", messages: [], stream: true };
        return openAiAt(url).chat.completions.create(question, { signal });
      }
    }

    const controller = new AbortController();
    let read = 0;
    for await (const _chunk of await new Chat().answer(controller.signal)) {
      if (++read === 3) controller.abort();
      sendChunk();
    }
    return read;
  }

  test("ends there with keepSignal", async () => {
    expect(await chunksRead({ keepSignal: true })).toBe(3);
  });

  test("runs to its end without", async () => {
    expect(await chunksRead({})).toBe(40);
  });
});

describe.each([
  ["imported", {}],
  ["as the globals", { AbortController: Polyfill, AbortSignal: PolyfillSignal }],
  [
    "as the globals, without DOMException",
    { AbortController: Polyfill, AbortSignal: PolyfillSignal, DOMException: undefined },
  ],
])("the abort-controller package, %s", (_, globals) => {
  beforeEach(() => {
    for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  });
  afterEach(() => vi.unstubAllGlobals());

  const aborted = { name: "AbortError" };
  const forever = () => new Promise(() => {});

  describe.each([
    ["retry", () => retry({ delay: 0 })],
    ["timeout", () => timeout(60_000, { passSignal: (signal) => [signal], keepSignal: true })],
    ["concurrency", () => concurrency(1)],
    ["rateLimit", () => rateLimit({ max: 1, window: 60_000, maxWait: Infinity })],
    ["cached", () => cached({ store: new Map(), namespace: "run", ttl: 1000 })],
  ])("@%s", (_, decorator) => {
    test("runs a call whose signal is live", async () => {
      const service = asyncServiceWith(decorator(), () => "done");
      expect(await service.run(new Polyfill().signal)).toBe("done");
    });

    test("starts no work for a call that is aborted", async () => {
      const body = vi.fn();
      const controller = new Polyfill();
      controller.abort();
      const call = asyncServiceWith(decorator(), body).run(controller.signal);
      await expect(call).rejects.toMatchObject(aborted);
      expect(body).not.toHaveBeenCalled();
    });
  });

  test.each([
    ["a backoff", () => retry({ delay: 60_000 }), () => fail()],
    ["a queue", () => concurrency(1), forever],
    ["a turn", () => rateLimit({ max: 1, window: 60_000, maxWait: Infinity }), forever],
    ["a shared load", () => memoize(), forever],
    ["a timeout", () => timeout(60_000), forever],
  ])("an abort ends the wait for %s", async (_, decorator, body) => {
    vi.useFakeTimers();
    const service = asyncServiceWith(decorator(), body);
    const controller = new Polyfill();
    service.run();
    const call = service.run(controller.signal);
    await vi.advanceTimersByTimeAsync(10);
    controller.abort();
    await expect(call).rejects.toMatchObject(aborted);
  });

  test("a cancelled axios call is neither counted nor hidden, and its request ends", async () => {
    const controller = new Polyfill();
    const ended = deferred();
    const url = await serveHttp((request) => {
      request.socket.on("close", ended.resolve);
      controller.abort();
      return HANG;
    });
    class Stock {
      @fallback(() => "hidden")
      @circuitBreaker({ failures: 1 })
      @timeout(60_000, { passSignal: (signal) => [signal] })
      async get(signal) {
        return axios.get(url, { signal });
      }
    }
    await expect(new Stock().get(controller.signal)).rejects.toMatchObject(aborted);
    await ended.promise;
    expect(circuitOf(new Stock(), "get").state).toBe("closed");
  });

  test("a @timeout is an outage, though the signal that it passes has no reason", async () => {
    const url = await serveHttp(() => HANG);
    class Stock {
      @circuitBreaker({ failures: 1 })
      @timeout(20, { passSignal: (signal) => [signal] })
      async get(signal) {
        return axios.get(url, { signal });
      }
    }
    await expect(new Stock().get()).rejects.toMatchObject({ name: "TimeoutError" });
    expect(circuitOf(new Stock(), "get").state).toBe("open");
  });
});
