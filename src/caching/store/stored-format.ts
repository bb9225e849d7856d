import { isPlainArray, isPlainObject, read } from "../../core/util/values.js";
import { serializeKey } from "../keys/serialize-key.js";
import type { Timestamped } from "../loading/freshness.js";

/** Turns results into text and back, for those that JSON would change: superjson, devalue. */
export interface Codec {
  stringify(value: never): string;
  parse(text: string): unknown;
}

/** What was written under a released version must stay readable. See docs/caching.md. */
const VERSION = 1;

/**
 * The key for a call's partition, or `undefined`, followed by its key values. There is none if some
 * part of them cannot be read.
 */
export function storedKey(
  namespace: string,
  values: unknown[],
  refuse: (identity: unknown) => never,
): string | undefined {
  const identities: unknown[] = [];
  let text: string;
  try {
    text = serializeKey(["Call", ...values], (value) => String(identities.push(value)));
  } catch {
    return undefined;
  }
  if (identities.length > 0) refuse(identities[0]);
  return `bedeck:${VERSION}:${JSON.stringify(namespace)}:${text}`;
}

/** The key is repeated inside, so that a store which cuts keys short or folds case cannot mix them. */
export function encode(key: string, value: unknown, at: number, codec: Codec | undefined): string {
  const envelope = { bedeck: VERSION, key, at };
  if (!codec) return JSON.stringify({ ...envelope, value: checkJson(value) });
  const encoded: unknown = codec.stringify(value as never);
  if (typeof encoded !== "string") throw new TypeError(`the "codec" did not return a string.`);
  return JSON.stringify({ ...envelope, encoded });
}

export function decode(key: string, text: unknown, codec: Codec | undefined): Timestamped {
  const envelope = parse(text);
  const version = read(envelope, "bedeck");
  if (typeof version === "number" && version > VERSION) {
    throw new Error(`the stored value has format ${version}, from a newer release.`);
  }
  const at = read(envelope, "at");
  if (version !== VERSION || read(envelope, "key") !== key || typeof at !== "number") {
    throw new Error("the stored value is corrupt, or was written by something else.");
  }
  const encoded = read(envelope, "encoded");
  if (encoded === undefined) return { at, value: read(envelope, "value") };
  if (codec && typeof encoded === "string") return { at, value: codec.parse(encoded) };
  throw new Error(`the stored value needs the "codec" that wrote it.`);
}

function parse(text: unknown): unknown {
  try {
    return typeof text === "string" ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the result if JSON would give it back the same, `undefined` properties aside. */
function checkJson(result: unknown): unknown {
  const refusal = (cause?: unknown): TypeError =>
    new TypeError(
      `JSON would change the result, so it was not stored. Pass a "codec", such as superjson or devalue.`,
      { cause },
    );
  try {
    JSON.stringify(result, function (this: unknown, name: string, written: unknown) {
      // `written` has been through `toJSON` already; the holder has the original.
      const value = read(this, name);
      const survives = value === undefined ? !Array.isArray(this) : isJson(value);
      if (!survives || written !== value) throw new TypeError(`See the value at "${name}".`);
      return written;
    });
  } catch (error) {
    throw refusal(error);
  }
  return result;
}

function isJson(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean";
  if (value === null) return true;
  const keys = Reflect.ownKeys(value).length;
  if (isPlainArray(value)) return keys === value.length + 1;
  return isPlainObject(value) && keys === Object.keys(value).length;
}
