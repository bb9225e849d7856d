import { defineDecorator, metadataKey, type Member } from "bedeck";

const fields = metadataKey<true>("serializable");

function mark(_: unknown, member: Member) {
  if (member.static || member.private) throw member.misuse("only a public field can be saved.");
  fields.set(member.context, true);
}

export const serializable = defineDecorator("serializable", { field: mark, accessor: mark });

const namesOf = (Class: object) => fields.entries(Class).map(([name]) => name);

export function toJSON(instance: object): Record<string, unknown> {
  const names = namesOf(instance.constructor);
  return Object.fromEntries(names.map((name) => [name, Reflect.get(instance, name)]));
}

/** Assigns only the marked fields, so any rules on them hold, and other keys are ignored. */
export function fromJSON<Instance extends object>(
  Class: new () => Instance,
  json: object,
): Instance {
  const instance = new Class();
  for (const name of namesOf(Class)) {
    if (Object.hasOwn(json, name)) Reflect.set(instance, name, Reflect.get(json, name));
  }
  return instance;
}
