// What keeps a log entry small, and the work of making one bounded.

export const MAX_DEPTH = 6;
/** Of one array, object, `Map` or `Set`. */
export const MAX_ITEMS = 50;
/** In characters, of one string or key. */
export const MAX_STRING = 1000;
/** In characters, of the frames of an error's stack. */
export const MAX_STACK = 6000;
/** In characters, of one snapshot, with each value counted as at least `VALUE_COST`. */
export const MAX_TOTAL = 8000;
export const VALUE_COST = 8;
/** How many keys are remembered as secret or harmless, for each member. */
export const MAX_KNOWN_KEYS = 200;
/** In characters, of a text in a span. */
export const MAX_SPAN_TEXT = 100_000;
