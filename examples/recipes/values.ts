import { validate, wrapValue } from "bedeck";

export const minLength = (length: number) =>
  validate((text: string) => text.length >= length, `must have ${length} characters or more`);

export const email = validate(
  (text: string) => /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/.test(text),
  "must be an email address",
);

/** Stores each value inside a template. With a function, `replace` takes a `$&` in it as text. */
export const format = (template: string) =>
  wrapValue("format", (value: string) => template.replace("%s", () => value));
