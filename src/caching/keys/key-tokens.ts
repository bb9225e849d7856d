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
const MAX_TOKENS = 4096;

/**
 * Flattens values into tokens.
 *
 * @throws `TOO_LARGE`, or whatever a getter throws.
 */
export function tokensOf(values: readonly unknown[], byValue: readonly ValueClass[]): Tokens {
  const tokens: unknown[] = [];
  if (flatten(values, tokens, 0, byValue)) return tokens;
  const identities: unknown[] = [];
  const text = serializeKey(["Call", ...values], byValue, (value) => `@${identities.push(value)}`);
  return [TEXT, text, ...identities];
}

/** Appends the tokens of some values, and tells whether they fit within the limits. */
function flatten(
  values: readonly unknown[],
  tokens: unknown[],
  depth: number,
  byValue: readonly ValueClass[],
): boolean {
  if (depth > MAX_DEPTH || tokens.length + values.length > MAX_TOKENS) return false;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const contents = typeof value === "object" && value !== null && contentsOf(value, byValue);
    if (contents) {
      tokens.push(START);
      if (!flatten(contents, tokens, depth + 1, byValue)) return false;
    }
    tokens.push(contents ? END : value);
  }
  return true;
}
