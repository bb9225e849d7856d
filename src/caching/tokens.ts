import { contentsOf, type Contents } from "./contents.js";
import { keyText } from "./key-text.js";

/** Stands on both sides of an object's contents. No argument can be equal to it. */
const BRACKET = {};

/** Past this many parts, one text takes less memory than a token for each. */
const MAX_FLAT_PARTS = 24;

/**
 * Flattens values into tokens that can be compared one by one, as a `Map` compares keys. Returns
 * `undefined` if some part cannot be read, for then nothing says what the call is equal to.
 */
export function tokensOf(values: unknown[]): unknown[] | undefined {
  const tokens: unknown[] = [];
  try {
    for (const value of values) {
      const contents = isContainer(value) && contentsOf(value);
      if (contents) {
        tokens.push(BRACKET);
        for (const token of isFlat(contents) ? contents : condense(contents)) tokens.push(token);
      }
      tokens.push(contents ? BRACKET : value);
    }
  } catch {
    return undefined;
  }
  return tokens;
}

function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isFlat(contents: Contents): boolean {
  return contents.length <= MAX_FLAT_PARTS && !contents.some(isContainer);
}

/** Nested data as one text, after the values in it that have only an identity. */
function condense(contents: Contents): unknown[] {
  const tokens: unknown[] = ["Text"];
  const text = keyText(contents, (value) => `@${tokens.push(value)}`);
  tokens.push(text);
  return tokens;
}
