import { circuitBreaker, circuitOf, retry, retryAfter, timeout } from "bedeck";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { inParallel, listen } from "../support/processes.js";

const passSignal = (signal, path) => [path, signal];

async function request(url, signal) {
  const response = await fetch(url, { signal });
  const text = await response.text();
  if (response.ok) return text;
  throw Object.assign(new Error(`HTTP ${response.status}`), { response });
}

/** A server that acts as `behave` says, and counts the requests that it got and that were given up. */
async function supplier(behave) {
  const counts = { requests: 0, hung: 0, aborted: 0 };
  const url = await listen((incoming, response) => {
    const [what, headers] = [behave(counts.requests++, incoming.url)].flat();
    if (what === "reset") return incoming.socket.resetAndDestroy();
    if (what !== "hang") return response.writeHead(what, headers).end("answer");
    counts.hung++;
    response.on("close", () => counts.aborted++);
  });
  return { url, counts };
}

test("a reset, a hang and a 503 are retried, and a 404 is not", async () => {
  const { url, counts } = await supplier((index) => ["reset", "hang", 503, 200, 404][index]);
  class Client {
    @retry({ attempts: 5, delay: 0 })
    @circuitBreaker
    @timeout(500, { passSignal })
    get(path, signal) {
      return request(url + path, signal);
    }
  }
  expect(await new Client().get("/")).toBe("answer");
  await expect(new Client().get("/")).rejects.toThrow("HTTP 404");
  await vi.waitFor(() => expect(counts).toEqual({ requests: 5, hung: 1, aborted: 1 }));
});

test.each([429, 503])(
  "status %i is waited for as its Retry-After says, in seconds or as a date",
  async (status) => {
    const now = Date.UTC(2030, 0, 1, 0, 0, 0, 980);
    vi.useFakeTimers({ now, toFake: ["Date"] });
    const headers = ["0", "Tue, 01 Jan 2030 00:00:01 GMT", "3600"];
    const { url } = await supplier((index) => [status, { "Retry-After": headers[index % 3] }]);
    const delays = [];
    const options = {
      attempts: 9,
      delay: retryAfter({ otherwise: 999 }),
      onRetry: ({ delay }) => delays.push(delay),
    };
    class Client {
      @retry(options) throwing() {
        return request(url);
      }
      @retry({ ...options, whenResult: (response) => !response.ok }) returning() {
        return fetch(url);
      }
    }
    await expect(new Client().throwing()).rejects.toThrow(`HTTP ${status}`);
    expect([(await new Client().returning()).status, delays]).toEqual([status, [0, 20, 0, 20]]);
  },
);

test("with 30% of requests failing, @retry(5) over @timeout answers 99.5% of 10,000 calls", async () => {
  // Drawn for each call and attempt beforehand, so that the order of arrival changes nothing.
  const draws = fc.sample(fc.noBias(fc.nat(99)), 50_000);
  const attempts = new Map();
  const { url, counts } = await supplier((_, path) => {
    const attempt = attempts.get(path) ?? 0;
    attempts.set(path, attempt + 1);
    const draw = draws[Number(path.slice(1)) * 5 + attempt];
    return draw < 1 ? "hang" : draw < 5 ? "reset" : draw < 30 ? 503 : 200;
  });
  class Client {
    @retry(5)
    @timeout(2000, { passSignal })
    get(path, signal) {
      return request(url + path, signal);
    }
  }
  let answered = 0;
  await inParallel(10_000, 200, (index) =>
    new Client().get(`/${index}`).then(
      () => answered++,
      () => {},
    ),
  );

  expect(1 - answered / counts.requests).toBeCloseTo(0.3, 1);
  expect(answered).toBeGreaterThanOrEqual(9950);
  expect(counts.hung).toBeGreaterThan(100);
  await vi.waitFor(() => expect(counts.aborted).toBe(counts.hung));
  console.info(
    `answered ${answered} of 10000 with ${counts.requests} requests; ${counts.aborted} hung ones aborted`,
  );
});

test("in a total outage the breaker keeps over 95% of requests from the server, and then recovers", async () => {
  let now = 0;
  let status = 503;
  const { url, counts } = await supplier(() => status);
  class Client {
    @retry({ delay: 0 }) unprotected() {
      return request(url);
    }
    @retry({ delay: 0 }) @circuitBreaker({ resetAfter: 100 }) protected() {
      return request(url);
    }
  }
  const client = new Client();
  async function requestsOf(name) {
    counts.requests = 0;
    await inParallel(1000, 10, () => (now++, client[name]().catch(() => {})));
    return counts.requests;
  }
  const without = await requestsOf("unprotected");
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const withBreaker = await requestsOf("protected");
  expect([without, withBreaker < without * 0.05]).toEqual([3000, true]);

  status = 200;
  now += 100;
  expect([await client.protected(), circuitOf(client, "protected").state]).toEqual([
    "answer",
    "closed",
  ]);
  console.info(`requests in the outage: ${without} without a breaker, ${withBreaker} with one`);
});
