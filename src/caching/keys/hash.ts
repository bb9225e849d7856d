/** An odd multiplier for each 32 bits of the hash. */
const MULTIPLIERS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f];

/**
 * 32 hex digits for a text. It is not cryptographic, since a collision only ever costs a miss.
 * Stored keys hold it, so it must not change within a format version.
 */
export function hash(text: string): string {
  return MULTIPLIERS.map((multiplier) => {
    let state = multiplier ^ text.length;
    const mix = (unit: number): void => {
      state = Math.imul(state ^ unit, multiplier);
      state ^= state >>> 15;
    };
    for (let index = 0; index < text.length; index++) mix(text.charCodeAt(index));
    mix(0);
    return (state >>> 0).toString(16).padStart(8, "0");
  }).join("");
}
