/** Tells whether the value under a key must stay out of a log. */
export type SecretTest = (key: string, value: unknown) => boolean;

const SECRET = /pass ?w(or)?d|secret(?!ar[iy])|token(?!iz)|authori[sz]ation|cookie|api ?key/;
/** `maxTokens`, `tokenCount`, `passwordLength`: a number under such a key is only a count. */
const COUNT = /(^| )(tokens|count|length|limit)( |$)/;

/** The usual secrets, and the given keys: as whole words, in any case, separator or plural. */
export function createSecretTest(extraKeys: readonly string[]): SecretTest {
  const extras = extraKeys.map((key) => {
    const letters = Array.from(wordsOf(key).replaceAll(" ", ""));
    return new RegExp(`(^| )${letters.join(" ?")}( ?e?s)?( |$)`);
  });
  return (key, value) => {
    const words = wordsOf(key);
    if (extras.some((extra) => extra.test(words))) return true;
    // Odd casing can split a word, as in `pAssword`, so the key is also tried as it stands.
    const isSecret = SECRET.test(words) || SECRET.test(key.toLowerCase().replace(/[\W_]+/g, " "));
    return isSecret && !(typeof value === "number" && COUNT.test(words));
  };
}

/** `"X-APIKey2"` becomes `"x api key 2"`. */
function wordsOf(key: string): string {
  return key
    .replace(
      /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?=\d)|[^\p{L}\d]+/gu,
      " ",
    )
    .toLowerCase();
}
