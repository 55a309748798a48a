import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Vitest starts the largest files first. These take longest for their size, and must not be left to run alone at the end. */
const SLOW_FILES =
  /test\/(operations\/hull|playground|jobs|cli|manual|parallel|http\/(memory|overload|lifecycle))/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    const isSlow = ({ moduleId }) => SLOW_FILES.test(moduleId);
    return [...sorted.filter(isSlow), ...sorted.filter((file) => !isSlow(file))];
  }
}

/**
 * Every thread optimises its own copy of the code. Node 20 does so early, and spends a third of the tests' time on
 * functions that are never hot again. Processes that tests start keep the usual setting.
 */
const OPTIMISE_LATER = process.version.startsWith('v20.') ? ['--interrupt-budget=1500000'] : [];

// Tests import the built files, as the workers do, and Node loads those without a transform.
const shared = {
  testTimeout: 120_000,
  hookTimeout: 60_000,
  server: { deps: { external: [/\/dist\//] } },
  // One file after another in the same process, which keeps its modules, compiled code and servers.
  isolate: false,
  execArgv: OPTIMISE_LATER,
};

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    sequence: { sequencer: SlowFirst },
    projects: [
      { test: { ...shared, name: 'unit', include: ['test/**/*.test.js'], exclude: ['test/corpus/**'] } },
      { test: { ...shared, name: 'corpus', include: ['test/corpus/**/*.test.js'] } },
    ],
  },
});
