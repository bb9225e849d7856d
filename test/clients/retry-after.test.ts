import { circuitBreaker, circuitOf, fallback, retry, retryAfter } from "bedeck";
import { describe, expect, test, vi } from "vitest";
import { asyncServiceWith } from "../support/helpers.js";
import { clientNamed, json } from "./support/clients.js";

const names = ["fetch", "axios", "ky", "got", "ofetch", "S3", "DynamoDB", "OpenAI", "Octokit"];
const OTHERWISE = 7;

/** The wait that `retryAfter()` begins after this answer, if any. The test does not sit it out. */
async function waitAfter(name, status, headers) {
  const { start, answers } = clientNamed(name);
  const request = await start(() => ({ ...answers.fault, status, headers }));
  const controller = new AbortController();
  let wait;
  const onRetry = ({ delay }) => {
    wait = delay;
    controller.abort();
  };
  const service = asyncServiceWith(
    retry({ delay: retryAfter({ otherwise: OTHERWISE }), onRetry }),
    request,
  );
  await expect(service.run(controller.signal)).rejects.toThrow();
  return wait;
}

describe.each(names)("%s", (name) => {
  test.each([
    ["a 429 waits as Retry-After asks", 429, { "Retry-After": "2" }, 2000],
    ["a 503 waits as Retry-After asks", 503, { "Retry-After": "2" }, 2000],
    ["a 403 waits as Retry-After asks", 403, { "Retry-After": "1" }, 1000],
    ["retry-after-ms comes first", 429, { "Retry-After": "1", "retry-after-ms": "250" }, 250],
    ["a 429 without the header waits as otherwise", 429, {}, OTHERWISE],
    ["a 403 without the header is not retried", 403, {}, undefined],
    ["a wait over maxDelay is not begun", 429, { "Retry-After": "3600" }, undefined],
  ])("%s", async (_, status, headers, expected) => {
    expect(await waitAfter(name, status, headers)).toBe(expected);
  });

  test("a date in Retry-After is waited for", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2030, 0, 1) });
    const headers = { "Retry-After": "Tue, 01 Jan 2030 00:00:05 GMT" };
    expect(await waitAfter(name, 503, headers)).toBe(5000);
  });
});

test("GitHub's 403 with Retry-After is retried, but neither counted nor hidden", async () => {
  const server = vi.fn(() => json(403, { message: "slow down" }, { "Retry-After": "0" }));
  const request = await clientNamed("Octokit").start(server);
  class Repositories {
    @fallback(() => "hidden")
    @retry({ delay: retryAfter() })
    @circuitBreaker({ failures: 1 })
    async list() {
      return request();
    }
  }
  const repositories = new Repositories();
  await expect(repositories.list()).rejects.toMatchObject({ status: 403 });
  expect([server.mock.calls.length, circuitOf(repositories, "list").state]).toEqual([3, "closed"]);
});
