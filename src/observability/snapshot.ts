import { className } from "../core/decorator/member.js";
import { describe, isFunction, isObject, read } from "../core/util/values.js";
import type { SecretTest } from "./secrets.js";

/** A value as JSON can hold it. */
export type Snapshot = string | number | boolean | null | Snapshot[] | { [key: string]: Snapshot };

const MAX_DEPTH = 6;
const MAX_ITEMS = 50;
const MAX_STRING = 1000;
/** In characters, with each value counted as at least `VALUE_COST`. */
const MAX_TOTAL = 8000;
const VALUE_COST = 8;

export const REDACTED = "[redacted]";
const MORE = "[…]";

/**
 * A small JSON-safe copy of any value, with secrets left out. It runs no getter and no `toJSON`,
 * either of which could change the object, and it never throws.
 */
export function snapshot(root: unknown, isSecret: SecretTest): Snapshot {
  const ancestors: unknown[] = [];
  let budget = MAX_TOTAL;

  function text(whole: string): string {
    const kept = whole.slice(0, Math.max(Math.min(MAX_STRING, budget), VALUE_COST));
    budget -= kept.length;
    return kept.length < whole.length ? `${kept}… (${whole.length} characters)` : whole;
  }

  /** Takes items from a list, which may be endless, for as long as the limits allow. */
  function some<Item, Copy>(items: Iterable<Item>, each: (item: Item) => Copy, more: Copy): Copy[] {
    const copies: Copy[] = [];
    for (const item of items) {
      if (copies.length >= MAX_ITEMS || budget <= 0) return [...copies, more];
      copies.push(each(item));
    }
    return copies;
  }

  function copyUnderKey(key: unknown, value: unknown): Snapshot {
    const name = typeof key === "symbol" ? key.description : key;
    return copy(typeof name === "string" && isSecret(name, value) ? REDACTED : value);
  }

  function pair([key, value]: readonly unknown[]): Snapshot {
    return [copy(key), copyUnderKey(key, value)];
  }

  function fields(keys: string[], valueOf: (key: string) => unknown): Snapshot {
    const field = (key: string): [string, Snapshot] => [text(key), copyUnderKey(key, valueOf(key))];
    return Object.fromEntries(some(keys, field, [MORE, MORE]));
  }

  function copyObject(value: object): Snapshot {
    if (isError(value)) {
      const keys = ["name", "message", "stack", "code", "cause"];
      return fields(
        keys.filter((key) => read(value, key) !== undefined),
        (key) => read(value, key),
      );
    }
    if (value instanceof Date) return value.toJSON();
    if (value instanceof RegExp) return text(String(value));
    // A URL's user, password and query are where its secrets would be.
    if (value instanceof URL) return text(`${value.protocol}//${value.host}${value.pathname}`);
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
      return text(`[${className(value)}: ${value.byteLength} bytes]`);
    }
    // Inside something else, a pair is likely a key and its value, as from `Object.entries`.
    if (Array.isArray(value) && value.length === 2 && ancestors.length > 1) return pair(value);
    if (Array.isArray(value) || value instanceof Set) {
      return some<unknown, Snapshot>(value, copy, MORE);
    }
    if (value instanceof Map || value instanceof Headers || value instanceof URLSearchParams) {
      return some<[unknown, unknown], Snapshot>(value, pair, MORE);
    }
    // Query builders and streams hold connection settings and raw headers, under no telling key.
    if (
      ["then", "pipe"].some(
        (method) => !Object.hasOwn(value, method) && isFunction(read(value, method)),
      )
    ) {
      return text(`[${className(value)}]`);
    }
    return fields(Object.keys(value), (key) => {
      const property = Object.getOwnPropertyDescriptor(value, key);
      return property?.get ? "[getter]" : property?.value;
    });
  }

  function copy(value: unknown): Snapshot {
    budget -= VALUE_COST;
    if (typeof value === "string") return text(value);
    if (typeof value === "function") return "[function]";
    if (typeof value === "boolean" || value === null) return value;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    if (typeof value === "bigint") return text(`${value}n`);
    if (!isObject(value)) return text(`[${describe(value)}]`);
    if (ancestors.includes(value)) return "[circular]";
    if (ancestors.length >= MAX_DEPTH) return MORE;
    ancestors.push(value);
    try {
      return copyObject(value);
    } catch {
      return "[unreadable]";
    } finally {
      ancestors.pop();
    }
  }

  return copy(root);
}

/** The tag also knows an error from another realm, whose extra properties must stay out too. */
function isError(value: object): boolean {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}
