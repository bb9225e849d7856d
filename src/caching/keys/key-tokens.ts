import { contentsOf, type ValueClass } from "./contents.js";
import { serializeKey } from "./serialize-key.js";

/** A call's key in memory: tokens that are compared one by one, as a `Map` compares keys. */
export type Tokens = readonly unknown[];

/** A lone primitive is its own key, which spares the commonest entry an array. */
export type Key = Tokens | string | number | bigint | boolean | symbol;

export function isLoneKey(token: unknown): token is Exclude<Key, Tokens> {
  return typeof token !== "object" && typeof token !== "function" && token !== undefined;
}

export function keyFrom(tokens: Tokens): Key {
  return tokens.length === 1 && isLoneKey(tokens[0]) ? tokens[0] : tokens;
}

// No argument can be equal to these markers.
const START = {};
const END = {};
const TEXT = {};

/** Data past these limits, cyclic data included, becomes one text. */
const MAX_DEPTH = 16;
const MAX_TOKENS = 32_768;

/**
 * Flattens values into tokens.
 *
 * @throws `TOO_LARGE`, or whatever a getter throws.
 */
export function tokensOf(values: readonly unknown[], byValue: readonly ValueClass[]): Tokens {
  const tokens: unknown[] = [];
  if (flattenAll(values, tokens, 0, byValue)) return tokens;
  const identities: unknown[] = [];
  const text = serializeKey(["Call", ...values], byValue, (value) => `@${identities.push(value)}`);
  return [TEXT, text, ...identities];
}

/** Appends the tokens of a value, and tells whether they are within the limits. */
function flatten(
  value: unknown,
  tokens: unknown[],
  depth: number,
  byValue: readonly ValueClass[],
): boolean {
  if (typeof value !== "object" || value === null) return tokens.push(value) <= MAX_TOKENS;
  if (depth > MAX_DEPTH) return false;

  // The fast path: a plain object gives the same tokens as its contents would, without that list.
  if (Object.getPrototypeOf(value) === Object.prototype) {
    const names = Object.getOwnPropertyNames(value);
    const symbols = Object.getOwnPropertySymbols(value);
    tokens.push(START, "Object");
    for (const key of symbols.length > 0 ? [...names, ...symbols] : names) {
      tokens.push(key);
      if (!flatten((value as Record<PropertyKey, unknown>)[key], tokens, depth + 1, byValue)) {
        return false;
      }
    }
    return tokens.push(END) <= MAX_TOKENS;
  }

  const contents = contentsOf(value, byValue);
  if (!contents) return tokens.push(value) <= MAX_TOKENS;
  tokens.push(START);
  return flattenAll(contents, tokens, depth + 1, byValue) && tokens.push(END) <= MAX_TOKENS;
}

function flattenAll(
  values: readonly unknown[],
  tokens: unknown[],
  depth: number,
  byValue: readonly ValueClass[],
): boolean {
  for (const value of values) if (!flatten(value, tokens, depth, byValue)) return false;
  return true;
}
