import { REDACTED, type SecretTest } from "./secret-keys.js";

// These patterns must stay linear: none may scan, and then fail, past the start of its next match.

/**
 * A URL's password, or a `Bearer` or `Basic` credential, with what leads up to it in a group. Where
 * a text was cut, the mere start of one counts. The cut is marked by U+FFFF, which is no character,
 * so that a text's own `…` is not taken for it. Inside JSON, a slash may have backslashes before it.
 */
const CREDENTIAL =
  /(:(?:\\*\/){2}[^\s"/:?]*:(?!\d+\?))[^\s"/]+(?=@|\uffff$)|((?:bearer|basic) +)(\S+\uffff$|(?:[\w%+./:=|~-]|\\+\/){16,})/gi;

/**
 * What stands between a key and its value: `=` in a query, or `":` in JSON. The groups look behind
 * for the key, and for JSON's quote, which has backslashes if the JSON is itself in a JSON string.
 */
const SEPARATOR = /=(?<=([^\s"&,/:;=?]*)=)|"(?<=([^"]*)(\\*"))\s*:\s*/g;

const QUERY_TOKEN = /\\*"?[^\s"&]*/g;

/**
 * A string, a bare word, or one character. A string ends with the text, or at a quote that is
 * escaped like its first one, after any number of escaped backslashes.
 */
const JSON_TOKEN = /(\\*)"[^]*?((?<!\\)(\1\1\\\\)*\1"|$)|[^\s"\\,[\]{}]+|\\*[^]/g;

/** Redacts the secrets inside a text, and cuts it to `maxLength`. What is cut off is never read. */
export function scrub(whole: string, isSecret: SecretTest, maxLength = Infinity): string {
  if (whole.length > maxLength) {
    const kept = scrub(`${whole.slice(0, maxLength)}\uffff`, isSecret);
    return kept.replace(/\uffff?$/, `… (${whole.length} characters)`);
  }
  if (!mayHoldSecret(whole)) return whole;

  const text = whole.replace(CREDENTIAL, `$1$2${REDACTED}`);
  let scrubbed = "";
  let position = 0;
  for (const match of text.matchAll(SEPARATOR)) {
    const [separator, queryKey, jsonKey = "", quote = ""] = match;
    // A percent escape separates words, as in `user%5Bpwd%5D`.
    const key = (queryKey ?? jsonKey).replace(/%../g, " ");
    const start = match.index + separator.length;
    if (start < position || !isSecret(key)) continue;
    const value = firstValue(text.slice(start), quote ? JSON_TOKEN : QUERY_TOKEN);
    // A count, as in `max_tokens=100`, stays.
    if (/^\d+$/.test(value) && !isSecret(key, 0)) continue;
    scrubbed += text.slice(position, start) + quote + REDACTED + quote;
    position = start + value.length;
  }
  return scrubbed + text.slice(position);
}

/**
 * Whether a text has a space, a colon or an equals sign, of which one leads up to every secret. Most
 * texts are short keys and ids, which a loop reads in less time than it takes to start a pattern.
 */
function mayHoldSecret(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === " " || character === ":" || character === "=") return true;
  }
  return false;
}

/** The first token of a text, or if that opens an array or an object, all up to where it closes. */
function firstValue(text: string, tokens: RegExp): string {
  let value = "";
  let depth = 0;
  for (const [token] of text.matchAll(tokens)) {
    value += token;
    if (token === "[" || token === "{") depth++;
    if (token === "]" || token === "}") depth--;
    if (depth <= 0) break;
  }
  return value;
}
