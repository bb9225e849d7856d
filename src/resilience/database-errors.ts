import { read } from "../core/util/values.js";
import { mongooseStatus, mongoStatus } from "./mongo-errors.js";
import {
  type DatabaseError,
  mysqlStatus,
  postgresStatus,
  sqliteStatus,
  sqlStatus,
} from "./sql-errors.js";

const PRISMA: Partial<Record<string, number>> = {
  P2000: 400, // too long
  P2002: 409, // duplicate
  P2003: 409, // foreign key
  P2004: 400, // check
  P2006: 400, // malformed
  P2007: 400,
  P2011: 400, // not null
  P2014: 409, // a required relation
  P2020: 400, // out of range
  P2025: 404,
  P2033: 400, // a number beyond 64 bits
};

/**
 * A rule for `classifyErrors`: a missing row is a 404, a duplicate or a foreign key 409, a not-null,
 * a check or a value that the column cannot take 400, and a write that row-level security refuses
 * 403. It knows Postgres, MySQL, SQLite, MongoDB and Supabase, also through Prisma, Drizzle, TypeORM,
 * Sequelize, Kysely, MikroORM and Mongoose.
 *
 * @example
 * classifyErrors(databaseErrors);
 */
export function databaseErrors(thrown: unknown): number | undefined {
  const error = fieldsOf(thrown);
  const driverError = fieldsOf(driverErrorIn(error) ?? error);
  return (
    prismaStatus(error) ??
    sequelizeStatus(error) ??
    mongooseStatus(error) ??
    statusByFields(error) ??
    sqlStatus(driverError) ??
    mongoStatus(driverError)
  );
}

function driverErrorIn(error: DatabaseError): unknown {
  const { name } = error;
  const isTypeorm = "query" in error && "driverError" in error;
  if (isTypeorm) return error.driverError;
  if (typeof name === "string" && name.startsWith("Sequelize")) {
    // In Sequelize 7 `original` is an inherited getter, which prints a deprecation.
    return Object.hasOwn(error, "original") ? error.original : error.cause;
  }
  const isDrizzle = name === "DrizzleError" || ("query" in error && "params" in error);
  return isDrizzle ? error.cause : undefined;
}

function prismaStatus(error: DatabaseError): number | undefined {
  const { name, code, meta } = error;
  if (name === "PrismaClientValidationError") return 400;
  if (name === "DriverAdapterError") return adapterStatus(error);
  if (name !== "PrismaClientKnownRequestError") return undefined;
  // A malformed id. A stored value that Prisma cannot read has this code too.
  if (code === "P2023") {
    return /Error creating UUID|Malformed ObjectID/.test(String(error.message)) ? 400 : undefined;
  }
  const adapterError = read(meta, "driverAdapterError");
  // A raw query without an adapter.
  if (code === "P2010" && !adapterError) {
    return anySqlStatus(read(meta, "code"), read(meta, "message"));
  }
  return PRISMA[String(code)] ?? adapterStatus(adapterError);
}

/** Goes by what Prisma's adapter keeps of the driver's error. */
function adapterStatus(adapterError: unknown): number | undefined {
  const { originalCode, originalMessage, state, severity } = fieldsOf(read(adapterError, "cause"));
  return severity === "FATAL" ? undefined : anySqlStatus(originalCode, originalMessage, state);
}

/** Prisma does not always say which database answered. The codes that we know do not overlap. */
function anySqlStatus(code: unknown, message: unknown, sqlState?: unknown): number | undefined {
  return postgresStatus(code, message) ?? mysqlStatus(code, sqlState) ?? sqliteStatus(message);
}

function sequelizeStatus(error: DatabaseError): number | undefined {
  const { name, errors } = error;
  if (name === "SequelizeEmptyResultError") return 404;
  if (name === "SequelizeValidationError") return 400;
  // `bulkCreate` throws an AggregateError, with one of these for each invalid row.
  if (Array.isArray(errors) && read(errors[0], "name") === "SequelizeBulkRecordError") return 400;
  // Sequelize 7 checks a value's type by itself, and wraps the error if it is in a `where`.
  const item = fieldsOf(name === "SequelizeBaseError" ? error.cause : error);
  return item.type === "Validation error" && "validatorKey" in item ? 400 : undefined;
}

/** For the ORMs whose errors have no name of their own, or the class's, which a bundler changes. */
function statusByFields(error: DatabaseError): number | undefined {
  const { message } = error;
  if (typeof message !== "string") return undefined;
  // TypeORM
  if ("entityClass" in error && "criteria" in error) return 404;
  // Kysely
  if (message === "no result" && read(error.node, "kind")) return 404;
  // MikroORM
  if (typeof error.getEntity !== "function") return undefined;
  if (/^(\S+ not found \(|Wrong number of \S+ entities)/.test(message)) return 404;
  return /^(Value for \S+ is required|Trying to set \S+ of type)/.test(message) ? 400 : undefined;
}

function fieldsOf(value: unknown): DatabaseError {
  return Object(value) as DatabaseError;
}
