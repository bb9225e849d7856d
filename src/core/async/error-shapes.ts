import { read } from "../util/values.js";

/** The gRPC codes that blame the caller. Connect uses the same numbers. */
const RPC_CALLER_CODES = [3, 5, 6, 7, 9, 11, 16];
const RPC_NOT_FOUND = 5;

/** AWS answers these with a 400, though trying again can succeed. */
const AWS_TRANSIENT =
  /Throttl|ThroughputExceeded|^(Request|Bandwidth)?LimitExceeded|TooManyRequests|SlowDown|PriorRequest|RequestTimeout|Transaction(Conflict|InProgress)/;

/** The tRPC codes that stand for a 408, a 429 or a 5xx. */
const TRPC_OUTAGE = /TIMEOUT|TOO_MANY|SERVER|IMPLEMENTED|GATEWAY|UNAVAILABLE/;

/**
 * The HTTP status that an error has or stands for, known by the shapes of the common clients. An
 * outage that has no 5xx of its own is given as 408. A `code` alone is never enough, for databases
 * have codes too.
 */
export function statusOf(error: unknown): number | undefined {
  const at = (...path: string[]): unknown => path.reduce(read, error);
  const [name, code, digest, own] = [at("name"), at("code"), at("digest"), at("status")];
  const awsStatus = at("$metadata", "httpStatusCode");

  // Next.js throws to redirect, to show its 404 page, or to give up on static rendering.
  if (matches(/^(NEXT|DYNAMIC_SERVER|BAILOUT_TO|HANGING_PROMISE)_/, digest)) {
    return matches(/(;404|NOT_FOUND)$/, digest) ? 404 : 307;
  }

  // Octokit makes up a 500 for a request that got no response, even a cancelled one.
  if (name === "HttpError" && own === 500 && at("request") && !at("response")) return undefined;

  if (at("$metadata")) {
    if (awsStatus === 304) return awsStatus;
    const reasons = [at("CancellationReasons")].flat().map((reason) => read(reason, "Code"));
    if ([name, ...reasons].some((each) => matches(AWS_TRANSIENT, each))) return 408;
  }

  const isRpc = name === "ConnectError" || (typeof at("details") === "string" && at("metadata"));
  if (isRpc && typeof code === "number" && code <= 16) {
    return code === RPC_NOT_FOUND ? 404 : RPC_CALLER_CODES.includes(code) ? 400 : 408;
  }

  const trpcCode = matches(/^TRPC(Client)?Error$/, name) && (at("data", "code") ?? code);
  if (typeof trpcCode === "string") {
    return trpcCode === "NOT_FOUND" ? 404 : TRPC_OUTAGE.test(trpcCode) ? 408 : 400;
  }

  // A redirect as the error itself is an answer. One only on its response is a loop, or the like.
  if (typeof own === "number" && own >= 300 && own <= 308) return own;

  const statuses = [
    own,
    at("statusCode"),
    at("response", "status"),
    at("response", "statusCode"), // got
    awsStatus,
    at("output", "statusCode"), // Boom
  ].filter((status): status is number => typeof status === "number" && status >= 400);
  return statuses.find(blamesCaller) ?? statuses[0];
}

export function blamesCaller(status: number): boolean {
  return status < 500 && status !== 408 && status !== 429;
}

function matches(pattern: RegExp, value: unknown): boolean {
  return typeof value === "string" && pattern.test(value);
}
