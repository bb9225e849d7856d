import type { ValueClass } from "../keys/contents.js";
import { hash } from "../keys/hash.js";
import { isPrimitive, primitiveWriter, serializeKey } from "../keys/serialize-key.js";
import type { Timestamped } from "../loading/freshness.js";
import { checkJson } from "./lossless.js";

/** Turns results into text and back, for those that JSON would change: superjson, devalue. */
export interface Codec {
  stringify(value: never): string;
  parse(text: string): unknown;
}

/** How one method's results are stored. What a release wrote must stay readable: see docs/stored-format.md. */
export interface Format {
  /** 2 with `tags`, `hashKeys`, `byValue` or a `ttl` function, and otherwise 1. */
  readonly version: 1 | 2;
  readonly namespace: string;
  readonly byValue: readonly ValueClass[];
  readonly hashKeys: boolean;
  readonly codec: Codec | undefined;
}

/** A result with all that is stored beside it. */
export interface StoredResult extends Timestamped {
  /** The versions that its tags had when its load began. */
  tags?: string | undefined;
}

/**
 * The key for a call's partition, or `undefined`, followed by its key values.
 *
 * @param identify Is called with each value that has only an identity.
 * @throws `TOO_LARGE`, or whatever a getter throws.
 */
export function fullKey(
  { version, namespace, byValue }: Format,
  values: unknown[],
  identify: (value: unknown) => string,
): string {
  // A call with only primitives is one line, and needs none of the bookkeeping of `serializeKey`.
  const text = values.every(isPrimitive)
    ? `Call(${values.map(primitiveWriter()).join()})`
    : serializeKey(["Call", ...values], byValue, identify);
  return `bedeck:${version}:${JSON.stringify(namespace)}:${text}`;
}

/** The key as the store gets it. */
export function storeKey({ version, hashKeys }: Format, key: string): string {
  return hashKeys ? `bedeck:${version}:${hash(key)}` : key;
}

/** The full key is repeated inside, so that keys which collide in the store cannot mix results. */
export function encode({ version, codec }: Format, key: string, stored: StoredResult): string {
  const { value, at, ttl, tags } = stored;
  const envelope = { bedeck: version, key, at, ttl, tags };
  if (!codec) return JSON.stringify({ ...envelope, value: checkJson(value) });
  const encoded: unknown = codec.stringify(value as never);
  if (typeof encoded !== "string") throw new TypeError(`the "codec" did not return a string.`);
  return JSON.stringify({ ...envelope, encoded });
}

export function decode({ version, codec }: Format, key: string, text: string): StoredResult {
  const { bedeck, key: writtenKey, at, ttl, tags, value, encoded } = parse(text);
  if (typeof bedeck === "number" && bedeck > version) {
    throw new Error(`the stored value has format ${bedeck}, from a newer release.`);
  }
  const isWellFormed =
    typeof at === "number" &&
    (ttl === undefined || typeof ttl === "number") &&
    (tags === undefined || typeof tags === "string");
  if (bedeck !== version || writtenKey !== key || !isWellFormed) {
    throw new Error("the stored value is corrupt, or was written by something else.");
  }
  if (encoded === undefined) return { value, at, ttl, tags };
  if (codec && typeof encoded === "string") return { value: codec.parse(encoded), at, ttl, tags };
  throw new Error(`the stored value needs the "codec" that wrote it.`);
}

function parse(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    return {};
  }
}
