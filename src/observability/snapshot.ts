import { describe, ignore, isFunction, isObject } from "../core/util/values.js";
import { MAX_DEPTH, MAX_ITEMS, MAX_STACK, MAX_STRING, MAX_TOTAL, VALUE_COST } from "./limits.js";
import { scrub } from "./scrub.js";
import { REDACTED, type SecretTest } from "./secret-keys.js";
import { summarize } from "./summarize.js";

/** A value as JSON can hold it. */
export type Snapshot = string | number | boolean | null | Snapshot[] | { [key: string]: Snapshot };

const MORE = "[…]";

// The state of the snapshot that is being taken. Closures made for each one would be slower.
let isSecret: SecretTest;
let budget: number;
/** The objects that are being copied, outermost first. It is empty between snapshots. */
const ancestors: unknown[] = [];

export function isTakingSnapshot(): boolean {
  return ancestors.length > 0;
}

/**
 * A small JSON-safe copy of any value, with secrets redacted. It never throws. It may run a
 * `toJSON`, which must not start another snapshot: ask `isTakingSnapshot` first.
 */
export function snapshot(value: unknown, secretTest: SecretTest): Snapshot {
  isSecret = secretTest;
  budget = MAX_TOTAL;
  return copy(value);
}

function copy(value: unknown): Snapshot {
  budget -= VALUE_COST;
  if (typeof value === "string") return copyText(value);
  if (typeof value === "function") return "[function]";
  if (typeof value === "bigint") return copyText(`${value}n`);
  if (typeof value === "boolean" || value === null || Number.isFinite(value)) {
    return value as Snapshot;
  }
  if (!isObject(value)) return copyText(`[${describe(value)}]`);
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

function copyText(text: string, maxLength = MAX_STRING): string {
  const shown = scrub(text, isSecret, Math.max(Math.min(maxLength, budget), VALUE_COST));
  budget -= shown.length;
  return shown;
}

function copyObject(value: Record<string, unknown>, isFromToJSON?: boolean): Snapshot {
  // Most objects are plain data, which need none of the tests for a class.
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  const summary = !isPlain && summarize(value);
  if (summary) return typeof summary === "string" ? copyText(summary) : copyFields(summary);
  if (!isFromToJSON && isFunction(value.toJSON)) {
    const json = value.toJSON();
    // An async `toJSON` cannot be waited for, but its rejection must not end the process.
    if (json instanceof Promise) json.catch(ignore);
    if (isObject(json)) return copyObject(json, true);
    // A primitive is not used if the object has a secret key, because it could contain that value.
    if (!Object.keys(value).some((key) => isSecret(key))) return copy(json);
  }
  // A nested array of two is likely a key and its value, as from `Object.entries`.
  if (Array.isArray(value) && value.length === 2 && ancestors.length > 1) return copyPair(value);
  if (Array.isArray(value) || value instanceof Set) return copyItems(value, copy);
  if (
    !isPlain &&
    (value instanceof Map || value instanceof Headers || value instanceof URLSearchParams)
  ) {
    return copyItems(value, copyPair);
  }
  return copyFields(value);
}

/** Copies the items of a list, which may be endless, for as long as the limits allow. */
function copyItems<Item>(items: Iterable<Item>, copyItem: (item: Item) => Snapshot): Snapshot {
  const copies: Snapshot[] = [];
  for (const item of items) {
    if (copies.length >= MAX_ITEMS || budget <= 0) return [...copies, MORE];
    copies.push(copyItem(item));
  }
  return copies;
}

/** Copies an object's own fields. It runs no getter, which could change the object. */
function copyFields(object: object): Snapshot {
  let copies: Record<string, Snapshot> = {};
  let count = 0;
  for (const key of Object.keys(object)) {
    if (count++ >= MAX_ITEMS || budget <= 0) return { ...copies, [MORE]: MORE };
    // Until this key is an own property, assigning to it would set the prototype.
    if (key === "__proto__") copies = { ...copies, [key]: MORE };
    const property = Object.getOwnPropertyDescriptor(object, key);
    const value: unknown = property?.get ? "[getter]" : property?.value;
    const isStack = key === "stack" && typeof value === "string" && !isSecret(key);
    copies[copyText(key)] = isStack ? copyStack(value, object) : copyUnderKey(key, value);
  }
  return copies;
}

/** An error's stack may be longer than other texts. It repeats the message, which must not crowd out the frames. */
function copyStack(stack: string, holder: object): string {
  budget -= VALUE_COST;
  const message: unknown = Object.getOwnPropertyDescriptor(holder, "message")?.value;
  if (typeof message !== "string") return copyText(stack);
  const start =
    message.length > MAX_STRING ? stack.slice(0, MAX_STRING).indexOf(message.slice(0, 100)) : -1;
  const end = start + message.length;
  if (start < 0 || !stack.startsWith("\n    at ", end)) return copyText(stack, MAX_STACK);
  return copyText(stack.slice(0, end)) + copyText(stack.slice(end), MAX_STACK);
}

function copyPair([key, value]: readonly unknown[]): Snapshot {
  return [copy(key), copyUnderKey(key, value)];
}

function copyUnderKey(key: unknown, value: unknown): Snapshot {
  const isName = typeof key === "string" || typeof key === "symbol";
  return copy(isName && isSecret(String(key), value) ? REDACTED : value);
}
