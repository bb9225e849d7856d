// Real clients, each connected to a loopback server of its own that answers as a test tells it to.
import { DynamoDBClient, GetItemCommand } from "@aws-sdk/client-dynamodb";
import { GetObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { create, createFileRegistry } from "@bufbuild/protobuf";
import { file_google_protobuf_empty, FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { connectNodeAdapter, createConnectTransport } from "@connectrpc/connect-node";
import * as grpc from "@grpc/grpc-js";
import { Octokit } from "@octokit/core";
import { createTRPCClient, httpLink } from "@trpc/client";
import { initTRPC, TRPCError } from "@trpc/server";
import { createHTTPHandler } from "@trpc/server/adapters/standalone";
import axios from "axios";
import got from "got";
import ky from "ky";
import { promisify } from "node:util";
import { ofetch } from "ofetch";
import OpenAI from "openai";
import { onTestFinished } from "vitest";
import { listen } from "../../support/processes.js";

process.env.AWS_EC2_METADATA_DISABLED = "true";
process.env.NO_PROXY = process.env.no_proxy = "127.0.0.1";

/** The settings of an AWS client. As with every client here, its own retries are off. */
export const awsSettings = (endpoint, timeout?) => ({
  endpoint,
  region: "us-east-1",
  credentials: { accessKeyId: "test", secretAccessKey: "test" },
  maxAttempts: 1,
  requestHandler: { requestTimeout: timeout, throwOnRequestTimeout: true },
});
export const s3At = (url, timeout?) =>
  new S3Client({
    ...awsSettings(url, timeout),
    forcePathStyle: true,
    requestChecksumCalculation: "WHEN_REQUIRED",
  });
export const openAiAt = (baseURL, timeout?) =>
  new OpenAI({ baseURL, apiKey: "test", maxRetries: 0, timeout });

export const json = (status, body = {}, headers = {}) => ({
  status,
  headers: { "content-type": "application/json", ...headers },
  body: JSON.stringify(body),
});
export const s3Error = (status, code, headers = {}) => ({
  status,
  headers,
  body: `<Error><Code>${code}</Code><Message>${code}</Message></Error>`,
});
export const dynamoError = (status, type, details = {}) =>
  json(status, { __type: `com.amazonaws.dynamodb.v20120810#${type}`, message: type, ...details });

/** An answer that never comes. */
export const HANG = "hang";
/** A connection that the server drops without answering. */
export const DROP = "drop";

const httpAnswers = { ok: json(200), fault: json(404), outage: json(503), throttling: json(429) };
const rpcAnswers = {
  ok: undefined,
  fault: Code.NotFound,
  outage: Code.Unavailable,
  throttling: Code.ResourceExhausted,
};
const forever = () => new Promise(() => {});

export const serveHttp = (nextAnswer) =>
  listen((request, response) => {
    const answer = nextAnswer(request);
    if (answer === DROP) request.socket.destroy();
    else if (answer !== HANG) response.writeHead(answer.status, answer.headers).end(answer.body);
  });

const overHttp = (name, connect, answers = httpAnswers) => ({
  name,
  answers,
  start: async (nextAnswer, timeout) => connect(await serveHttp(nextAnswer), timeout),
});

async function startGrpc(nextAnswer, timeout) {
  const path = "/test.Stock/Get";
  const same = (bytes) => bytes;
  const server = new grpc.Server();
  const handle = (_call, respond) => {
    const code = nextAnswer();
    if (code === DROP) server.forceShutdown();
    else if (code !== HANG) respond(code ? { code, details: "refused" } : null, Buffer.of());
  };
  server.register(path, handle, same, same, "unary");
  const bind = promisify(server.bindAsync).bind(server);
  const port = await bind("127.0.0.1:0", grpc.ServerCredentials.createInsecure());
  const client = new grpc.Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure());
  onTestFinished(() => {
    client.close();
    server.forceShutdown();
  });
  // grpc-js takes no signal, so its users cancel the call themselves.
  return (signal) =>
    new Promise((resolve, reject) => {
      const options = { deadline: timeout && Date.now() + timeout };
      const call = client.makeUnaryRequest(path, same, same, Buffer.of(), options, (error, body) =>
        error ? reject(error) : resolve(body),
      );
      signal?.addEventListener("abort", () => call.cancel());
    });
}

async function startConnect(nextAnswer, timeoutMs) {
  const Empty = ".google.protobuf.Empty";
  const file = create(FileDescriptorProtoSchema, {
    name: "stock.proto",
    package: "test",
    syntax: "proto3",
    dependency: [file_google_protobuf_empty.proto.name],
    service: [{ name: "Stock", method: [{ name: "Get", inputType: Empty, outputType: Empty }] }],
  });
  const Stock = createFileRegistry(file, () => file_google_protobuf_empty).getService("test.Stock");
  let socket;
  async function get() {
    const code = nextAnswer();
    if (code === DROP) socket.destroy();
    if (code === DROP || code === HANG) await forever();
    if (code) throw new ConnectError("refused", code);
    return {};
  }
  const handle = connectNodeAdapter({ routes: (router) => router.service(Stock, { get }) });
  const baseUrl = await listen((request, response) => {
    socket = request.socket;
    handle(request, response);
  });
  const client = createClient(Stock, createConnectTransport({ baseUrl, httpVersion: "1.1" }));
  return (signal) => client.get({}, { signal, timeoutMs });
}

function trpcRouter(nextAnswer) {
  const trpc = initTRPC.context().create();
  const get = trpc.procedure.query(async ({ ctx }) => {
    const code = nextAnswer();
    if (code === DROP) ctx.socket.destroy();
    if (code === DROP || code === HANG) await forever();
    if (code) throw new TRPCError({ code });
    return {};
  });
  return trpc.router({ get });
}

async function startTrpc(nextAnswer, timeout) {
  const router = trpcRouter(nextAnswer);
  const url = await listen(createHTTPHandler({ router, createContext: ({ req }) => req }));
  const client = createTRPCClient({ links: [httpLink({ url })] });
  return (signal) => client.get.query(undefined, { signal: orTimeout(signal, timeout) });
}

/** For the clients that have no time limit of their own. */
const orTimeout = (signal, timeout) => (timeout ? AbortSignal.timeout(timeout) : signal);

/**
 * `start(nextAnswer, timeout?)` gives a function that makes one request, under a signal. The server
 * asks `nextAnswer` what to do with each: one of `answers`, `HANG` or `DROP`.
 */
export const clients = [
  overHttp("fetch", (url, timeout) => async (signal) => {
    const response = await fetch(url, { signal: orTimeout(signal, timeout) });
    if (!response.ok) throw Object.assign(new Error(response.statusText), { response });
    return response.json();
  }),
  overHttp("axios", (url, timeout) => (signal) => axios.get(url, { signal, timeout })),
  overHttp("ky", (url, timeout) => (signal) => ky(url, { signal, timeout, retry: 0 }).json()),
  overHttp(
    "got",
    (url, request) => (signal) => got(url, { signal, timeout: { request }, retry: { limit: 0 } }),
  ),
  overHttp("ofetch", (url, timeout) => (signal) => ofetch(url, { signal, timeout, retry: 0 })),
  overHttp(
    "S3",
    (url, timeout) => {
      const client = s3At(url, timeout);
      const command = new GetObjectCommand({ Bucket: "stock", Key: "desk" });
      return async (abortSignal) =>
        (await client.send(command, { abortSignal })).Body.transformToString();
    },
    {
      ok: json(200),
      fault: s3Error(404, "NoSuchKey"),
      outage: s3Error(500, "InternalError"),
      throttling: s3Error(503, "SlowDown"),
    },
  ),
  overHttp(
    "DynamoDB",
    (url, timeout) => {
      const client = new DynamoDBClient(awsSettings(url, timeout));
      const command = new GetItemCommand({ TableName: "stock", Key: { sku: { S: "desk" } } });
      return (abortSignal) => client.send(command, { abortSignal });
    },
    {
      ok: json(200),
      fault: dynamoError(400, "ConditionalCheckFailedException"),
      outage: dynamoError(500, "InternalServerError"),
      throttling: dynamoError(400, "ThrottlingException"),
    },
  ),
  overHttp("OpenAI", (url, timeout) => {
    const client = openAiAt(url, timeout);
    return (signal) => client.models.retrieve("small", { signal });
  }),
  overHttp("Octokit", (baseUrl, timeout) => {
    const client = new Octokit({ baseUrl });
    return (signal) => client.request("GET /", { request: { signal: orTimeout(signal, timeout) } });
  }),
  { name: "gRPC", answers: rpcAnswers, start: startGrpc },
  { name: "Connect", answers: rpcAnswers, start: startConnect },
  {
    name: "tRPC",
    answers: {
      ok: undefined,
      fault: "NOT_FOUND",
      outage: "INTERNAL_SERVER_ERROR",
      throttling: "TOO_MANY_REQUESTS",
    },
    start: startTrpc,
  },
];

export const clientNamed = (name) => clients.find((client) => client.name === name);

/** What a client throws when its server gives this answer. */
export async function thrownOn(name, answer) {
  const request = await clientNamed(name).start(() => answer);
  return request().then(
    () => Promise.reject(new Error(`${name} did not throw.`)),
    (error) => error,
  );
}
