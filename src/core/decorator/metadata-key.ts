import { mistake } from "../errors/mistake.js";
import { describe, isFunction, isObject, prototypeChain, read } from "../util/values.js";
import { describeMember } from "./member.js";

/** A typed slot in the metadata of classes and their members. */
export interface MetadataKey<Value> {
  /** Records a value for the class or the member being decorated. */
  set(context: DecoratorContext, value: Value): void;
  /** The value of a class, or of one of its members: its own, or else its nearest ancestor's. */
  get(target: object, member?: string | symbol): Value | undefined;
  /** `[name, value]` for each member that has a value, inherited ones first. */
  entries(target: object): [string | symbol, Value][];
}

/** What one class itself recorded. A static and an instance member may share a name. */
interface Records<Value> {
  readonly class: Map<undefined, Value>;
  readonly static: Map<string | symbol, Value>;
  readonly instance: Map<string | symbol, Value>;
}

/**
 * Makes a key for decorators to record facts under. Subclasses inherit what their parents recorded,
 * and never change it. Making a key defines `Symbol.metadata` where it is missing.
 *
 * @example
 * const tables = metadataKey<string>("table");
 * const table = (name: string) =>
 *   defineDecorator("table", { class: (_, member) => tables.set(member.context, name) });
 * `@table("users") class Account {}`
 * tables.get(Account); // "users"
 */
export function metadataKey<Value>(name: string): MetadataKey<Value> {
  const symbol = defineMetadataSymbol();
  const recordsOf = new WeakMap<object, Records<Value>>();

  /** Walks the classes, since not every compiler links a subclass's metadata to its parent's. */
  function collect<Key>(
    target: object,
    pick: (records: Records<Value>) => Map<Key, Value>,
  ): Map<Key, Value> {
    if (!isFunction(target)) {
      throw mistake(`Metadata key "${name}" is read from a class, got ${describe(target)}.`);
    }
    const pairs = prototypeChain(target)
      .reverse()
      .flatMap((owner) => {
        const metadata = read(owner, symbol);
        const records = isObject(metadata) ? recordsOf.get(metadata) : undefined;
        return records ? [...pick(records)] : [];
      });
    return new Map(pairs);
  }

  return {
    set(context, value) {
      const member = describeMember(name, undefined, context);
      if (!context.metadata) {
        throw member.misuse(
          "the compiler gave no metadata. Use TypeScript 5.2 or later, and make the key before the class is defined.",
        );
      }
      const records: Records<Value> = recordsOf.get(context.metadata) ?? {
        class: new Map(),
        static: new Map(),
        instance: new Map(),
      };
      recordsOf.set(context.metadata, records);
      if (member.kind === "class") records.class.set(undefined, value);
      else records[member.static ? "static" : "instance"].set(member.name, value);
    },
    get(target, member) {
      if (member === undefined) return collect(target, (records) => records.class).get(member);
      const instance = collect(target, (records) => records.instance);
      const members = instance.has(member)
        ? instance
        : collect(target, (records) => records.static);
      return members.get(member);
    },
    entries: (target) => [
      ...collect(target, (records) => records.static),
      ...collect(target, (records) => records.instance),
    ],
  };
}

/** `Symbol.metadata`, or else the symbol that compilers fall back to. */
export function metadataSymbol(): symbol {
  return (Symbol as { metadata?: symbol }).metadata ?? Symbol.for("Symbol.metadata");
}

/** tsc gives a class metadata only if this symbol exists when the class is defined. */
export function defineMetadataSymbol(): symbol {
  return ((Symbol as { metadata?: symbol }).metadata ??= metadataSymbol());
}
