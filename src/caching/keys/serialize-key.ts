import { isObject } from "../../core/util/values.js";
import { contentsOf, type Contents } from "./contents.js";

/** An object whose line is being written. */
interface Frame {
  readonly value: unknown;
  readonly contents: Contents;
  readonly parts: string[];
  /** Given when something inside the object refers back to it. */
  label?: string;
}

/** Only getters that make up new objects for ever go deeper than this. */
const MAX_DEPTH = 1_048_576;

/**
 * Writes data as a text that no different data has. Each distinct content gets one line, which later
 * lines cite as `#0`, `#1`, ..., so shared parts cost nothing twice and are equal to their copies.
 * The stored keys of `@cached` are this text: it must not change within a format version.
 *
 * @param identify Writes a value that has only an identity.
 */
export function serializeKey(root: Contents, identify: (value: unknown) => string): string {
  const lines = new Map<string, string>();
  const seen = new Map<unknown, Frame | string>();
  // An explicit stack, since the data may be deeper than the call stack.
  const path: Frame[] = [{ value: root, contents: root, parts: [] }];
  let labels = 0;

  function write(value: unknown): string | undefined {
    if (!isObject(value) && typeof value !== "symbol") return primitiveText(value);
    const known = seen.get(value);
    if (known) return typeof known === "string" ? known : (known.label ??= `^${labels++}`);

    const contents = typeof value === "object" && contentsOf(value);
    const entry = contents ? { value, contents, parts: [] } : identify(value);
    seen.set(value, entry);
    if (typeof entry === "string") return entry;
    if (path.push(entry) > MAX_DEPTH) throw new RangeError("The data has no end.");
    return undefined;
  }

  for (let frame; (frame = path.at(-1));) {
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

function primitiveText(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  return typeof value === "bigint" ? `${value}n` : String(value);
}
