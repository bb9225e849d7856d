import { className, isFunction, read } from "../core/util/values.js";

/**
 * What to show of an object that must not be logged whole, or has nothing in its own fields: some
 * fields, or a text. It gives nothing for any other object.
 */
export function summarize(
  value: Record<string, unknown>,
): Record<string, unknown> | string | undefined {
  // The tag also knows objects from another realm, or from another implementation.
  const tag = Object.prototype.toString.call(value);
  // A `Response` is read like an error, and so shows only its `status`.
  if (value instanceof Error || tag === "[object Error]" || tag === "[object Response]") {
    const keys = ["name", "message", "code", "status", "stack", "cause"];
    // The `errors` of other classes, such as an ORM's, can quote the user's input.
    if (value instanceof AggregateError || read(value, "name") === "AggregateError") {
      keys.push("errors");
    }
    const fields = keys.map((key) => [key, read(value, key)] as const);
    return Object.fromEntries(fields.filter(([, field]) => field !== undefined));
  }
  if (tag === "[object Request]") {
    return { method: value.method, path: new URL(value.url as string).pathname };
  }
  if (value instanceof RegExp) return String(value);
  // A URL's user, password and query are where its secrets would be.
  if (value instanceof URL || tag === "[object URL]") {
    const { protocol, host, pathname } = value as Partial<URL>;
    return `${protocol}//${host}${pathname}`;
  }
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
    return `[${className(value)}: ${value.byteLength} bytes]`;
  }
  // Query builders and streams hold connection settings and raw headers, under keys that look harmless.
  if (["then", "pipe"].some((key) => !Object.hasOwn(value, key) && isFunction(value[key]))) {
    return `[${className(value)}]`;
  }
  return undefined;
}
