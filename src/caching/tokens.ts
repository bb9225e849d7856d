import { contentsOf, type Contents } from "./contents.js";
import { keyText } from "./key-text.js";

/** Ends an object's tokens, after their number. No argument can be equal to it. */
const END = {};

/** Past this many parts, one text takes less memory than a token for each. */
const MAX_FLAT_PARTS = 24;

/**
 * Flattens values into tokens that can be compared one by one, as a `Map` compares keys. Returns
 * `undefined` if some part cannot be read, for then nothing says what the call is equal to.
 */
export function tokensOf(values: readonly unknown[]): readonly unknown[] | undefined {
  if (!values.some(isContainer)) return values;
  try {
    // One object is the usual case, and its own array will do.
    return values.length === 1 ? tokensOfOne(values[0]) : values.flatMap(tokensOfOne);
  } catch {
    return undefined;
  }
}

function tokensOfOne(value: unknown): unknown[] {
  const contents = isContainer(value) && contentsOf(value);
  if (!contents) return [value];
  const tokens = isFlat(contents) ? contents : condense(contents);
  tokens.push(tokens.length, END);
  return tokens;
}

export function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isFlat(contents: Contents): boolean {
  return contents.length <= MAX_FLAT_PARTS && !contents.some(isContainer);
}

/** Nested data as one text, after the values in it that have only an identity. */
function condense(contents: Contents): unknown[] {
  const tokens: unknown[] = [];
  const text = keyText(contents, (value) => `@${tokens.push(value)}`);
  tokens.push(text);
  return tokens;
}
