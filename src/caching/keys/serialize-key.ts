import { isObject } from "../../core/util/values.js";
import { type Contents, pushContents, type ValueClass } from "./contents.js";
import { checkSize } from "./limits.js";

/** An object whose line is being written. */
interface Frame {
  readonly value: unknown;
  readonly contents: Contents;
  readonly parts: string[];
  /** Given when something inside the object refers back to it. */
  label?: string;
}

/**
 * Writes data as a text that no different data has. Each distinct content gets one line, which later
 * lines cite as `#0`, `#1`, ..., so shared parts cost nothing twice and are equal to their copies.
 * The stored keys of `@cached` are this text: it must not change within a format version.
 *
 * @param identify Writes a value that has only an identity.
 * @throws `TOO_LARGE`, or whatever a getter throws.
 */
export function serializeKey(
  root: Contents,
  byValue: readonly ValueClass[],
  identify: (value: unknown) => string,
): string {
  const contentsOf = readAll(root, byValue);
  const lines = new Map<string, string>();
  const seen = new Map<unknown, Frame | string>();
  // An explicit stack, since the data may be deeper than the call stack.
  const path: Frame[] = [{ value: root, contents: root, parts: [] }];
  const textOf = primitiveWriter();
  let labels = 0;

  /** A value's text. For an object that has no line yet, it begins that line and gives `undefined`. */
  function write(value: unknown): string | undefined {
    if (isPrimitive(value)) return textOf(value);
    const known = seen.get(value);
    if (typeof known === "string") return known;
    if (known) {
      // Its line is still being written, so this is a cycle.
      known.label ??= `^${labels++}`;
      return known.label;
    }

    const contents = contentsOf.get(value);
    if (!contents) {
      const identity = identify(value);
      seen.set(value, identity);
      return identity;
    }
    const frame = { value, contents, parts: [] };
    seen.set(value, frame);
    path.push(frame);
    return undefined;
  }

  for (let frame = path.at(-1); frame; frame = path.at(-1)) {
    const { value, contents, parts, label = "" } = frame;
    if (parts.length + 1 < contents.length) {
      const part = write(contents[parts.length + 1]);
      if (part !== undefined) parts.push(part);
    } else {
      const line = `${label}${contents[0]}(${parts.join()})`;
      const reference = lines.get(line) ?? `#${lines.size}`;
      lines.set(line, reference);
      seen.set(value, reference);
      path.pop();
    }
  }
  return [...lines.keys()].join(";");
}

/** The contents of every object inside `root`. It finds a key too large before any text is made. */
function readAll(root: Contents, byValue: readonly ValueClass[]): Map<unknown, Contents> {
  const contentsOf = new Map<unknown, Contents>([[root, root]]);
  let values = 0;
  let characters = lengthOfTexts(root);
  for (const contents of contentsOf.values()) {
    for (const part of contents) {
      if (typeof part !== "object" || part === null || contentsOf.has(part)) continue;
      const inner: unknown[] = [];
      if (!pushContents(inner, part, byValue)) continue;
      contentsOf.set(part, inner as Contents);
      // An object's contents are names and values in turn.
      values += (inner.length - 1) / (inner[0] === "Array" ? 1 : 2);
      characters += lengthOfTexts(inner);
      checkSize(values, characters);
    }
  }
  return contentsOf;
}

function lengthOfTexts(parts: unknown[]): number {
  return parts.reduce<number>((sum, part) => sum + (typeof part === "string" ? part.length : 0), 0);
}

/** Makes a `primitiveText` for one key, which throws `TOO_LARGE` once that has too many characters. */
export function primitiveWriter(): (value: unknown) => string {
  let characters = 0;
  return (value) => {
    if (typeof value !== "string") return primitiveText(value);
    // Before, so that a huge string is not copied. And after, because an escape takes up to six.
    checkSize(0, characters + value.length);
    const text = primitiveText(value);
    characters += text.length - 2;
    checkSize(0, characters);
    return text;
  };
}

/** A symbol is left out, since it has only an identity. */
export function isPrimitive(value: unknown): boolean {
  return !isObject(value) && typeof value !== "symbol";
}

export function primitiveText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "bigint" ? `${value}n` : String(value);
}
