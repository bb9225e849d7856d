import { logged } from "bedeck";
import { Writable } from "node:stream";

/** A `@logged` whose entries a test can look at. */
export function recorder(options) {
  const entries = [];
  return {
    entries,
    decorator: logged({ sink: (entry) => entries.push(entry), ...options }),
    messages: () => entries.map(({ message }) => message),
  };
}

/** A stream for a real logger, with the lines that it was given. */
export function lineStream() {
  let text = "";
  const stream = new Writable({ write: (chunk, _encoding, done) => ((text += chunk), done()) });
  return { stream, lines: () => text.trimEnd().split("\n") };
}
