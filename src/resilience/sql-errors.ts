// What the errors of Postgres, MySQL and SQLite stand for. Deadlocks, serialization failures, locks
// and lost connections are left out on purpose.

/** The properties by which the databases' errors are known. Any of them may hold anything. */
export type DatabaseError = Partial<Record<string, unknown>>;

/** By SQLSTATE, besides class 22. */
const POSTGRES: Partial<Record<string, number>> = {
  "23001": 409, // a foreign key with RESTRICT
  "23502": 400, // not null
  "23503": 409, // foreign key
  "23505": 409, // duplicate
  "23514": 400, // check
  "23P01": 409, // exclusion constraint
  P0002: 404, // SELECT INTO STRICT found no row
};

/** By number, because SQLSTATE 23000 also covers an ambiguous column, and HY000 covers anything. */
const MYSQL: Partial<Record<number, number>> = {
  1048: 400, // not null
  1062: 409, // duplicate
  1216: 409, // foreign key, where the user may not see the tables
  1217: 409,
  1264: 400, // out of range
  1265: 400, // not in the enum, or a number with text after it
  1292: 400, // malformed date
  1364: 400, // not null, with no value given
  1366: 400, // malformed number, or text outside the character set
  1406: 400, // too long
  1411: 400, // malformed argument, as of UUID_TO_BIN
  1451: 409, // foreign key
  1452: 409,
  1525: 400, // malformed date in a comparison
  3819: 400, // check
  3988: 400, // a parameter outside the character set
};

/** SQLite is known by its messages, because some drivers have one code for all constraints. */
const SQLITE_CONFLICT = /(UNIQUE|FOREIGN KEY) constraint failed/;
const SQLITE_BAD_VALUE =
  /(NOT NULL|CHECK) constraint failed|cannot store \w+ value in|datatype mismatch|string or blob too big/;

/** `node:sqlite` has `ERR_` for every error, and libsql has `UNKNOWN_` for a STRICT table's types. */
const SQLITE_CODE = /^(SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)|(ERR|UNKNOWN)_SQLITE_ERROR)/;

/** The status for an error of an SQL driver, or of Supabase. */
export function sqlStatus(error: DatabaseError): number | undefined {
  const { code, message, severity, sqlState } = error;
  // A connection that is refused for a bad setting has a code of class 22.
  if (severity === "FATAL") return undefined;
  if (typeof severity === "string") return postgresStatus(code, message, error.routine);
  if (typeof sqlState === "string") return mysqlStatus(error.errno, sqlState);
  if (typeof code === "string" && SQLITE_CODE.test(code)) return sqliteStatus(message);

  const isSupabase = "details" in error && "hint" in error && typeof message === "string";
  if (!isSupabase) return undefined;
  // `single()` has this code for several rows too.
  if (code === "PGRST116") return /\b0 rows/.test(String(error.details)) ? 404 : undefined;
  return postgresStatus(code, message);
}

export function postgresStatus(
  code: unknown,
  message: unknown,
  routine?: unknown,
): number | undefined {
  if (typeof code !== "string" || code.length !== 5) return undefined;
  if (isBadValue(code)) return 400;
  if (code !== "42501") return POSTGRES[code];
  // A missing grant has this code too, and is no fault of the caller. Messages can be translated.
  const isPolicy =
    routine === "ExecWithCheckOptions" || String(message).includes("violates row-level");
  return isPolicy ? 403 : undefined;
}

export function mysqlStatus(errno: unknown, sqlState: unknown): number | undefined {
  const number = Number(errno);
  // MariaDB's number for a check, which in MySQL means something else.
  const isCheck = number === 4025 && sqlState === "23000";
  return isCheck || isBadValue(sqlState) ? 400 : MYSQL[number];
}

export function sqliteStatus(message: unknown): number | undefined {
  if (SQLITE_CONFLICT.test(String(message))) return 409;
  return SQLITE_BAD_VALUE.test(String(message)) ? 400 : undefined;
}

/** Class 22 is a value that is malformed, too long or out of range. 2200H is a used-up sequence. */
function isBadValue(sqlState: unknown): boolean {
  return typeof sqlState === "string" && /^22\w{3}$/.test(sqlState) && sqlState !== "2200H";
}
