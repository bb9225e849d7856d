// What the errors of MongoDB and Mongoose stand for. Both spell out `name`, so it survives a bundler.
import { read } from "../core/util/values.js";
import type { DatabaseError } from "./sql-errors.js";

const MONGODB: Partial<Record<number, number>> = {
  121: 400, // document validation
  11000: 409, // duplicate
};

/** The status for an error of MongoDB's driver. */
export function mongoStatus(error: DatabaseError): number | undefined {
  switch (error.name) {
    case "MongoServerError":
    case "MongoBulkWriteError":
      return statusOfCode(error);
    case "MongoClientBulkWriteError":
      return clientBulkStatus(error);
    case "BSONError":
      // A malformed id. Corrupt data has this name too.
      return /hex (string|digits|characters)/.test(String(error.message)) ? 400 : undefined;
    default:
      // MikroORM copies the driver's fields to an error with another name.
      return "errorResponse" in error && "errorLabelSet" in error ? statusOfCode(error) : undefined;
  }
}

/** The status for what Mongoose finds out by itself. Other libraries use some of these names. */
export function mongooseStatus(error: DatabaseError): number | undefined {
  switch (error.name) {
    case "DocumentNotFoundError":
      return "numAffected" in error ? 404 : undefined;
    case "CastError":
      return "stringValue" in error ? 400 : undefined;
    case "StrictModeError":
    case "ObjectExpectedError":
      return "path" in error ? 400 : undefined;
    case "ValidationError":
      return "_message" in error && !hasFailedQuery(error.errors) ? 400 : undefined;
    case "MongooseBulkWriteError":
      return 400;
    default:
      return undefined;
  }
}

function statusOfCode(error: unknown): number | undefined {
  const code = read(error, "code");
  return typeof code === "number" ? MONGODB[code] : undefined;
}

/** The status of the first refused write, if nothing but the caller's writes went wrong. */
function clientBulkStatus({ writeErrors, writeConcernErrors }: DatabaseError): number | undefined {
  if (!(writeErrors instanceof Map) || read(writeConcernErrors, "length")) return undefined;
  const statuses = Array.from(writeErrors.values(), statusOfCode);
  return statuses.includes(undefined) ? undefined : statuses[0];
}

/** Whether a validator sent a query that failed, which Mongoose reports as an invalid value. */
function hasFailedQuery(errorsByPath: unknown): boolean {
  return Object.values(Object(errorsByPath) as object).some(
    (each) =>
      read(each, "name") === "ValidatorError" &&
      String(read(read(each, "reason"), "name")).startsWith("Mongo"),
  );
}
