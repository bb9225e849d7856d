import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../redis/server.js";
import { buildsFor } from "./builds.js";
import { HOST, startMongo } from "./servers.js";
import { expectStatus, rejectionOf } from "./verdicts.js";

const [port, builds] = await Promise.all([startMongo(), buildsFor("mongodb")]);
const url = `mongodb://${HOST}:${port}`;

describe.each(builds)("%s", async (build, { MongoClient, mongoose, ObjectId, UUID }) => {
  const client = await new MongoClient(url).connect();
  const connection = await mongoose.createConnection(`${url}/${build}`).asPromise();
  afterAll(() => Promise.all([client.close(), connection.close()]));

  const validator = { $jsonSchema: { required: ["name"] } };
  const users = await client.db(build).createCollection("users", { validator });
  await users.insertOne({ _id: 1, name: "a" });

  const connectToNothing = async () =>
    new MongoClient(`mongodb://${HOST}:${await freePort()}`, {
      serverSelectionTimeoutMS: 50,
    }).connect();

  test.each([
    ["a duplicate", () => users.insertOne({ _id: 1, name: "a" }), 409],
    ["a duplicate among many", () => users.insertMany([{ _id: 1, name: "a" }]), 409],
    ["a document that fails validation", () => users.insertOne({ _id: 2 }), 400],
    ["a malformed id", async () => new ObjectId("x"), 400],
    ["a malformed UUID", async () => new UUID("x"), 400],
    ["an unknown operator", () => users.findOne({ name: { $near2: 1 } }), undefined],
    ["a server that is down", connectToNothing, undefined],
  ])("%s", async (_, query, status) => {
    await expectStatus(await rejectionOf(query()), status);
  });

  test("a write conflict", async () => {
    const failCommands = { failCommands: ["insert"], errorCode: 112 };
    const failPoint = { configureFailPoint: "failCommand", mode: { times: 1 }, data: failCommands };
    await client.db("admin").command(failPoint);
    const error = await rejectionOf(users.insertOne({ _id: 3, name: "c" }));
    expect(error.codeName).toBe("WriteConflict");
    await expectStatus(error, undefined);
  });

  describe("the client's bulkWrite", () => {
    const namespace = `${build}.users`;
    const duplicate = { namespace, name: "insertOne", document: { _id: 1, name: "a" } };
    const invalid = { namespace, name: "insertOne", document: { _id: 2 } };
    const unknown = { namespace, name: "deleteOne", filter: { name: { $near2: 1 } } };

    test.each([
      ["a duplicate", [duplicate], 409],
      ["a document that fails validation", [invalid], 400],
      ["both", [duplicate, invalid], 409],
      ["a duplicate and an unknown operator", [duplicate, unknown], undefined],
    ])("%s", async (_, writes, status) => {
      const error = await rejectionOf(client.bulkWrite(writes, { ordered: false }));
      expect(error.name).toBe("MongoClientBulkWriteError");
      await expectStatus(error, status);
    });

    test("a duplicate, and a write concern that is not met", async () => {
      const writeConcernError = { code: 64, errmsg: "waiting for replication timed out" };
      const data = { failCommands: ["bulkWrite"], writeConcernError };
      await client
        .db("admin")
        .command({ configureFailPoint: "failCommand", mode: { times: 1 }, data });
      const error = await rejectionOf(client.bulkWrite([duplicate], { ordered: false }));
      expect(error.writeConcernErrors).toHaveLength(1);
      await expectStatus(error, undefined);
    });
  });

  describe("Mongoose", async () => {
    const refuse = () => Promise.reject(new Error("refused"));
    const fields = {
      name: { type: String, required: true },
      age: { type: Number, min: 0 },
      address: { city: String },
      refused: { type: String, validate: refuse },
      lookedUp: { type: String, validate: connectToNothing },
    };
    const Pet = connection.model("pet", new mongoose.Schema(fields, { strict: "throw" }));
    const { _id } = await Pet.create({ name: "a" });

    async function saveDeleted() {
      const pet = await Pet.create({ name: "b" });
      await Pet.deleteOne({ _id: pet._id });
      return pet.set({ age: 1 }).save();
    }
    const insertInvalid = () =>
      Pet.insertMany([{}], { ordered: false, throwOnValidationError: true });

    test.each([
      ["a malformed id", () => Pet.findById("x"), 400],
      ["a malformed value in an update", () => Pet.updateOne({ _id }, { age: "x" }), 400],
      ["a malformed value", () => Pet.create({ name: "b", age: "x" }), 400],
      ["a value out of range", () => Pet.create({ name: "b", age: -1 }), 400],
      ["a missing value", () => Pet.create({}), 400],
      ["an unknown field", () => Pet.create({ name: "b", colour: "red" }), 400],
      ["a number for an object", () => Pet.create({ name: "b", address: 1 }), 400],
      ["an invalid document among many", insertInvalid, 400],
      ["a validator that throws", () => Pet.create({ name: "b", refused: "x" }), 400],
      ["a duplicate", () => Pet.create({ _id, name: "b" }), 409],
      ["a missing document", () => Pet.findOne({ name: "z" }).orFail(), 404],
      ["a missing document to save", saveDeleted, 404],
      [
        "a validator whose server is down",
        () => Pet.create({ name: "b", lookedUp: "x" }),
        undefined,
      ],
    ])("%s", async (_, query, status) => {
      await expectStatus(await rejectionOf(query()), status);
    });

    test("a server that is down", async () => {
      const nowhere = mongoose.createConnection();
      onTestFinished(() => nowhere.destroy());
      const address = `mongodb://${HOST}:${await freePort()}`;
      const error = await rejectionOf(nowhere.openUri(address, { serverSelectionTimeoutMS: 50 }));
      await expectStatus(error, undefined);
    });
  });
});
