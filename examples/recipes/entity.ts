import { defineDecorator, metadataKey } from "bedeck";

export interface Column {
  type: "text" | "integer" | "boolean";
  primary?: boolean;
}

const tables = metadataKey<string>("entity");
const columns = metadataKey<Column>("column");

export const entity = (table: string) =>
  defineDecorator("entity", { class: (_, member) => tables.set(member.context, table) });

export const column = (options: Column) =>
  defineDecorator("column", { field: (_, member) => columns.set(member.context, options) });

/** The table of a class, with the columns that it inherits first. */
export function tableOf(Entity: abstract new () => object) {
  const name = tables.get(Entity);
  if (name === undefined) throw new TypeError(`${Entity.name} has no @entity.`);
  return {
    name,
    columns: columns.entries(Entity).map(([field, options]) => ({ name: field, ...options })),
  };
}
