/** What `fixtures/suite.ts` reports when all is well. */
export const ALL = "7 passed";
