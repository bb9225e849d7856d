import { MAX_STRING, MAX_KNOWN_KEYS } from "./limits.js";

/** Tells whether the value under a key must stay out of a log. */
export type SecretTest = (key: string, value?: unknown) => boolean;

/** Whether the value under a key is secret. */
type Secrecy = boolean | "unless a number";

export const REDACTED = "[redacted]";

// Both are matched against what `wordsOf` gives.
const SECRET =
  /pass ?(w(or)?d|phrase)|secret(?!ar[iy])|token(?!iz)|authori[sz]ation|cookie|(api|private|access) ?key|credential|jwt|session ?id(?!l)|connection ?string|card ?number|(^| )(pass|pwds?|otps?|cvvs?)( |$)/;
/** `maxTokens`, `tokenCount`, `passwordLength`: a number under such a key is only a count. */
const COUNT = /(^| )(tokens|count|length|limit)( |$)/;

/** The usual secrets, and the given keys: as whole words, in any case, separator or plural. */
export function createSecretTest(extraKeys: readonly string[] = []): SecretTest {
  const extras = extraKeys.map(
    (key) => new RegExp(`(^| )${Array.from(wordsOf(key, "")).join(" ?")}( ?e?s)?( |$)`),
  );
  // Splitting a key into words costs more than logging its value, and most keys come again.
  const knownKeys = new Map<string, Secrecy>();

  return (key, value) => {
    // A huge key counts as secret without being read.
    if (key.length > MAX_STRING) return true;
    let secrecy = knownKeys.get(key);
    if (secrecy === undefined) {
      if (knownKeys.size >= MAX_KNOWN_KEYS) knownKeys.clear();
      secrecy = classify(key, extras);
      knownKeys.set(key, secrecy);
    }
    return secrecy === "unless a number" ? typeof value !== "number" : secrecy;
  };
}

function classify(key: string, extras: RegExp[]): Secrecy {
  const words = wordsOf(key);
  if (extras.some((extra) => extra.test(words))) return true;
  // Odd casing can split a word, as in `pAssword`, so the key is also tried in lower case.
  const isSecret = SECRET.test(words) || SECRET.test(wordsOf(key.toLowerCase()));
  return isSecret && COUNT.test(words) ? "unless a number" : isSecret;
}

/** `"X-APIKey2"` becomes `"x api key 2"`. */
export function wordsOf(key: string, separator = " "): string {
  const words = key.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}+|\d+/gu) ?? [];
  return words.join(separator).toLowerCase();
}
