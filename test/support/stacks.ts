import * as bedeck from "bedeck";

/** The order that docs/rules.md recommends, around one cache or none. */
export const recommended = (...cache) =>
  bedeck.compose(
    bedeck.logged({ sink() {} }),
    bedeck.requiresPermission("a"),
    bedeck.validate(() => true),
    ...cache,
    bedeck.fallback(() => {}, { whenError: () => false }),
    bedeck.retry({ attempts: 2, delay: 0 }),
    bedeck.circuitBreaker(),
    bedeck.concurrency(10),
    bedeck.timeout(1000),
  );
