import { relative } from "node:path";
import { BaseSequencer } from "vitest/node";
import base from "../../vitest.config.js";

// The tests that run the source in their own process, without the slow ones over a network.
const folders =
  "core,caching,resilience,scheduling,permissions,validation,injection,observability,classes,legacy";

/** The longest that each file has taken. Its last run says little, because most are cut short. */
const longest = new Map();

/** A mutant's run ends at its first failure. So the last file to fail goes first, then the quickest. */
class LikeliestFirst extends BaseSequencer {
  async sort(files) {
    const costOf = ({ moduleId }) => {
      const last = this.ctx.cache.getFileTestResults(
        `:${relative(this.ctx.config.root, moduleId)}`,
      );
      longest.set(moduleId, Math.max(longest.get(moduleId) ?? 0, last?.duration ?? 0));
      return last?.failed ? -1 : longest.get(moduleId);
    };
    return files.toSorted((one, other) => costOf(one) - costOf(other));
  }
}

/** Stryker names a file once for each of its tests, and Vitest matches every name with every file. */
const eachFileOnce = {
  name: "each-file-once",
  configureVitest({ vitest }) {
    const start = vitest.start.bind(vitest);
    vitest.start = (files) => start(files && [...new Set(files)]);
  },
};

export default {
  ...base,
  plugins: [...base.plugins, eachFileOnce],
  test: {
    setupFiles: base.test?.setupFiles,
    include: [`test/{${folders}}/*.test.ts`],
    sequence: { sequencer: LikeliestFirst },
    // Loading the source anew for each file would take three times as long as the tests themselves.
    isolate: false,
  },
};
