import base from "../../vitest.config.js";

// The tests that run the source in their own process, without the slow ones over a network.
const folders =
  "core,caching,resilience,scheduling,permissions,validation,injection,observability,classes,legacy";

export default {
  ...base,
  test: {
    setupFiles: base.test?.setupFiles,
    include: [`test/{${folders}}/*.test.ts`],
  },
};
