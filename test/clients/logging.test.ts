import axios from "axios";
import { logged, pinoSink } from "bedeck";
import mongoose from "mongoose";
import { once } from "node:events";
import { createServer } from "node:http";
import OpenAI from "openai";
import { pino } from "pino";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { lineStream, recorder } from "../observability/recorders.js";
import { asyncServiceWith, serviceWith } from "../support/helpers.js";

const server = createServer((request, response) => {
  request.resume();
  const status = request.url.startsWith("/login") ? 200 : 401;
  response.writeHead(status, { "content-type": "application/json", "set-cookie": "id=hunter2" });
  response.end(JSON.stringify({ name: "Ada", accessToken: "hunter2" }));
});
let baseURL;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  baseURL = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

/** The entry for the end of a call, once neither it nor pino's line is found to hold the secret. */
async function endOf(body) {
  const { stream, lines } = lineStream();
  const toPino = pinoSink(pino(stream));
  const entries = [];
  const decorator = logged({ sink: (entry) => (entries.push(entry), toPino(entry)) });
  await asyncServiceWith(decorator, body)
    .run()
    .catch(() => {});
  expect(lines()).toHaveLength(2);
  expect(JSON.stringify([entries, lines()])).not.toMatch(
    new RegExp(`hunter2|${btoa("ada:hunter2")}`),
  );
  return entries[1];
}

describe.each(["http", "fetch"])("axios, with its %s adapter", (adapter) => {
  const form = { user: "ada", password: "hunter2" };
  const post = (path, data, config) =>
    axios.post(path, data, { baseURL, adapter, proxy: false, ...config });

  test.each([
    ["JSON", form, '{"user":"ada","password":"[redacted]"}'],
    ["a form", new URLSearchParams(form), "user=ada&password=[redacted]"],
  ])("a response hides the password that was sent as %s", async (_, data, sent) => {
    const { result } = await endOf(() => post("/login", data));
    expect(result).toMatchObject({
      status: 200,
      config: { data: sent },
      data: { name: "Ada", accessToken: "[redacted]" },
    });
  });

  test.each([
    ["auth", () => post("/login", {}, { auth: { username: "ada", password: "hunter2" } })],
    ["a header", () => post("/login", {}, { headers: { Authorization: "Token hunter2" } })],
    ["params", () => post("/login", {}, { params: { api_key: "hunter2" } })],
    ["the query", () => post("/login?api_key=hunter2")],
    ["the URL", () => post("/login", {}, { baseURL: baseURL.replace("//", "//ada:hunter2@") })],
  ])("a response hides a secret in %s", async (_, request) => {
    expect((await endOf(request)).result.status).toBe(200);
  });

  test("an error shows its status, and nothing of what its toJSON holds", async () => {
    const { error } = await endOf(() => post("/denied", { note: "hunter2" }));
    expect(error).toEqual({
      name: "AxiosError",
      message: "Request failed with status code 401",
      stack: expect.any(String),
      code: "ERR_BAD_REQUEST",
      status: 401,
    });
  });
});

describe("Mongoose", () => {
  const transform = (_document, { hash: _hash, salt: _salt, ...rest }) => rest;
  const User = mongoose.model(
    "User",
    new mongoose.Schema(
      {
        name: String,
        age: Number,
        hash: String,
        salt: String,
        keys: [{ label: String, apiKey: String }],
      },
      { toJSON: { transform }, autoCreate: false, autoIndex: false },
    ),
  );

  test("a document shows what its toJSON gives, redacted", async () => {
    const user = new User({
      name: "Ada",
      hash: "hunter2",
      salt: "hunter2",
      keys: [{ label: "ci", apiKey: "hunter2" }],
    });
    expect((await endOf(() => ({ users: [user] }))).result.users).toEqual([
      {
        _id: user.id,
        name: "Ada",
        keys: [{ _id: user.keys[0].id, label: "ci", apiKey: "[redacted]" }],
      },
    ]);
  });

  test("a validation error does not show its errors", async () => {
    const user = new User({ name: "Ada" });
    user.invalidate("hash", "too short", "hunter2");
    const { error } = await endOf(() => user.validate());
    expect(Object.keys(error)).toEqual(["name", "message", "stack"]);
  });

  test("a query is handed back unstarted, and shows only its class", () => {
    const { decorator, entries } = recorder();
    const query = User.find({ hash: "hunter2" });
    expect(serviceWith(decorator, () => query).run()).toBe(query);
    expect(entries[1].result).toBe("[Query]");
  });
});

test("the failure of OpenAI's promise subclass is seen on a method that is declared async", async () => {
  const client = new OpenAI({ baseURL, apiKey: "dummy", maxRetries: 0 });
  const ends = [];
  for (const create of [serviceWith, asyncServiceWith]) {
    const { decorator, entries } = recorder();
    await expect(create(decorator, () => client.models.retrieve("a")).run()).rejects.toThrow("401");
    ends.push([entries[1].event, entries[1].error?.status]);
  }
  expect(ends).toEqual([
    ["return", undefined],
    ["throw", 401],
  ]);
});
