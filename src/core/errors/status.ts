import { globalState } from "../util/global-state.js";
import { read } from "../util/values.js";

/** The properties by which the common clients' errors are known. Any of them may hold anything. */
interface ClientError extends Partial<Record<Field, unknown>> {
  response?: { status?: unknown; statusCode?: unknown };
  output?: { statusCode?: unknown };
  data?: { code?: unknown };
  $metadata?: { httpStatusCode?: unknown };
}
type Field =
  | ("name" | "code" | "status" | "statusCode" | "request")
  | ("digest" | "details" | "metadata" | "CancellationReasons" | "$retryable");

/** The gRPC codes that blame the caller, besides 5, which is "not found". Connect has the same. */
const RPC_CALLER_CODES = [3, 6, 7, 9, 11, 16];

/** AWS answers these with a 400, though trying again can succeed. */
const AWS_TRANSIENT =
  /Throttl|ThroughputExceeded|^(Request|Bandwidth)?LimitExceeded|TooManyRequests|SlowDown|PriorRequest|RequestTimeout|Transaction(Conflict|InProgress)/;

/** The tRPC codes that stand for a 408, a 429 or a 5xx. */
const TRPC_OUTAGE = /TIMEOUT|TOO_MANY|SERVER|IMPLEMENTED|GATEWAY|UNAVAILABLE/;

/** The rules that `classifyErrors` has added, newest first. None of them throws. */
export const errorRules = /* @__PURE__ */ globalState(
  "errorRules",
  (): ((error: unknown) => number | undefined)[] => [],
);

/** The HTTP status that an error has or stands for, by a rule or else by its shape. */
export function statusOf(error: unknown): number | undefined {
  for (const rule of errorRules()) {
    const status = rule(error);
    if (status) return status;
  }
  try {
    return statusByShape(error);
  } catch {
    // A getter that throws must not take the error's place.
    return undefined;
  }
}

/**
 * Knows the errors of the common clients. An outage that has no 5xx of its own counts as 408. A
 * `code` alone is never enough, because databases have codes too.
 */
function statusByShape(thrown: unknown): number | undefined {
  const error = Object(thrown) as ClientError;
  const { name, code, digest, status, response, $metadata: aws } = error;

  // Next.js throws to redirect, to show its 404 page, or to give up on static rendering.
  if (matches(/^(NEXT|DYNAMIC_SERVER|BAILOUT_TO|HANGING_PROMISE)_/, digest)) {
    return matches(/(;404|NOT_FOUND)$/, digest) ? 404 : 307;
  }

  // Octokit makes up a 500 for a request that got no response, even a cancelled one.
  if (name === "HttpError" && status === 500 && error.request && !response) return undefined;

  if (aws) {
    if (aws.httpStatusCode === 304) return 304;
    if (error.$retryable) return 408;
    const reasons = [error.CancellationReasons].flat().map((reason) => read(reason, "Code"));
    if ([name, ...reasons].some((each) => matches(AWS_TRANSIENT, each))) return 408;
  }

  const isRpc = name === "ConnectError" || (typeof error.details === "string" && error.metadata);
  if (isRpc && typeof code === "number" && code <= 16) {
    return code === 5 ? 404 : RPC_CALLER_CODES.includes(code) ? 400 : 408;
  }

  const trpcCode = matches(/^TRPC(Client)?Error$/, name) ? (error.data?.code ?? code) : undefined;
  if (typeof trpcCode === "string") {
    return trpcCode === "NOT_FOUND" ? 404 : matches(TRPC_OUTAGE, trpcCode) ? 408 : 400;
  }

  // Routers throw a redirect as their answer. A 3xx on `response` is a failure, such as a loop.
  if (typeof status === "number" && status >= 300 && status <= 308) return status;

  const statuses = [
    status,
    error.statusCode,
    response?.status,
    response?.statusCode, // got
    aws?.httpStatusCode,
    error.output?.statusCode, // Boom
  ].filter((each): each is number => typeof each === "number" && each >= 400);
  return statuses.find(blamesCaller) ?? statuses[0];
}

export function blamesCaller(status: number): boolean {
  return status < 500 && status !== 408 && status !== 429;
}

function matches(pattern: RegExp, value: unknown): boolean {
  return typeof value === "string" && pattern.test(value);
}
