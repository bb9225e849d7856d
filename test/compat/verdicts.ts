// What `fixtures/suite.ts` reports under a compiler that can do everything, and under those that cannot.
const CHECKS = 13;

const refusing = (...checks) =>
  [`${CHECKS - checks.length} passed`, ...checks.map((name) => `${name} refused`)].join(", ");

export const ALL = refusing();
export const NO_STATIC_FIELDS = refusing("static fields");
export const NO_FIELDS = refusing("plain fields", "static fields");
export const NO_FIELDS_OR_METADATA = refusing("plain fields", "static fields", "metadata");
