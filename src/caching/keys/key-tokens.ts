import { contentsOf, type Contents } from "./contents.js";
import { serializeKey } from "./serialize-key.js";

/** An object's tokens begin with that of its kind, which no argument can be equal to. */
const kindMarkers: Record<string, object | undefined> = {};

/** Ends an object's tokens where there are other values. No argument can be equal to it either. */
const END = {};

/** Past this many parts, one text takes less memory than a token for each. */
const MAX_FLAT_PARTS = 24;

/**
 * Flattens values into tokens that can be compared one by one, as a `Map` compares keys. Returns
 * `undefined` if some part cannot be read, for then nothing says what the call is equal to.
 */
export function keyPathOf(values: readonly unknown[]): readonly unknown[] | undefined {
  if (!hasContainer(values)) return values;
  try {
    // One object is the usual case, and its own array will do.
    if (values.length === 1) return segmentsOf(values[0]) ?? values;
    const path: unknown[] = [];
    for (const value of values) {
      const parts = segmentsOf(value);
      if (parts) for (const part of parts) path.push(part);
      path.push(parts ? END : value);
    }
    return path;
  } catch {
    return undefined;
  }
}

export function isContainer(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** A loop, since V8 does not inline `some` for arrays of so many kinds. */
function hasContainer(values: readonly unknown[]): boolean {
  for (let index = 0; index < values.length; index++) if (isContainer(values[index])) return true;
  return false;
}

/** The tokens of a value that is compared by content. */
function segmentsOf(value: unknown): unknown[] | undefined {
  const contents = isContainer(value) ? contentsOf(value) : undefined;
  if (contents === undefined) return undefined;
  const flat = isFlat(contents) ? contents : serializeNested(contents);
  const path: unknown[] = flat;
  path[0] = kindMarkers[flat[0]] ??= {};
  return path;
}

function isFlat(contents: Contents): boolean {
  return contents.length <= MAX_FLAT_PARTS && !hasContainer(contents);
}

/** Nested data as one text, after the values in it that have only an identity. */
function serializeNested(contents: Contents): Contents {
  const serialized: Contents = ["Text"];
  const text = serializeKey(contents, (value) => `@${serialized.push(value)}`);
  serialized.push(text);
  return serialized;
}
