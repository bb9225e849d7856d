import { oneLine } from "../../core/util/text.js";
import {
  className,
  describe,
  isFunction,
  isObject,
  isPlainObject,
  read,
} from "../../core/util/values.js";
import { isPlainArray } from "../keys/contents.js";

/** Returns the result if JSON would give it back the same, `undefined` properties aside. */
export function checkJson(result: unknown): unknown {
  // For each object that has been met, the one that holds it and its name there.
  const places = new Map<unknown, [holder: unknown, name: string]>();
  try {
    JSON.stringify(result, function (this: unknown, name: string, written: unknown) {
      // `written` has been through `toJSON` already; the holder has the original.
      const value = read(this, name);
      const survives = value === undefined ? !Array.isArray(this) : isJson(value);
      if (!survives || written !== value) {
        const what =
          isObject(value) && !isFunction(value)
            ? `an instance of ${kindOf(value)}`
            : describe(value);
        throw new TypeError(`${pathOf(this, name, places)} is ${what}.`);
      }
      if (isObject(value) && !places.has(value)) places.set(value, [this, name]);
      return written;
    });
  } catch (cause) {
    const problem = `JSON would change the result, so it was not stored. Pass a "codec", such as superjson or devalue.`;
    throw new TypeError(`${problem} ${oneLine(String(read(cause, "message")))}`, { cause });
  }
  return result;
}

/** As in `page.rows[0]`. */
function pathOf(holder: unknown, name: string, places: Map<unknown, [unknown, string]>): string {
  let path = "";
  for (let place = places.get(holder); place; place = places.get(holder)) {
    path = (Array.isArray(holder) ? `[${name}]` : `.${name}`) + path;
    [holder, name] = place;
  }
  return path ? `The value at ${path.replace(/^\./, "")}` : "The result";
}

function isJson(value: unknown): boolean {
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean";
  if (value === null) return true;
  const keys = Reflect.ownKeys(value).length;
  if (isPlainArray(value)) return keys === value.length + 1;
  return isPlainObject(value) && keys === Object.keys(value).length;
}

/**
 * Names the first class in `given` of which a codec gave back something else, if there is one. With
 * `acceptsPlainData`, only one that came back with nothing in it counts.
 */
export function lostClass(
  given: unknown,
  returned: unknown,
  acceptsPlainData: boolean,
): string | undefined {
  const seen = new Set<unknown>();
  const pairs: [unknown, unknown][] = [[given, returned]];
  for (const [one, other] of pairs) {
    if (!isObject(one) || seen.has(one)) continue;
    seen.add(one);
    const isChanged = kindOf(one) !== kindOf(other);
    if (isChanged && !(acceptsPlainData && hasContent(one, other))) return kindOf(one);
    if (one instanceof Map || one instanceof Set) {
      if (!isChanged) pairs.push([[...one], [...(other as Iterable<unknown>)]]);
    } else if (isChanged ? !isFunction(one.toJSON) : Array.isArray(one) || isPlainObject(one)) {
      for (const [name, value] of Object.entries(one)) pairs.push([value, read(other, name)]);
    }
  }
  return undefined;
}

/** Whether anything is left of an object. What its own `toJSON` gives is all that it wants kept. */
function hasContent(given: Record<string, unknown>, returned: unknown): boolean {
  if (isFunction(given.toJSON) || Array.isArray(given)) return true;
  return isObject(returned) && Object.keys(returned).length > 0;
}

function kindOf(value: unknown): string {
  if (isPlainObject(value)) return "Object";
  return typeof value === "object" ? className(value) : typeof value;
}
