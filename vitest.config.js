import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Tests import the built files, as the workers do, and Node loads those without a transform.
const shared = {
  testTimeout: 120_000,
  hookTimeout: 60_000,
  server: { deps: { external: [/\/dist\//] } },
  // One file after another in the same process, which keeps its modules, compiled code and servers.
  isolate: false,
};

export default defineConfig({
  test: {
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { ...shared, name: 'unit', include: ['test/**/*.test.js'], exclude: ['test/corpus/**'] } },
      { test: { ...shared, name: 'corpus', include: ['test/corpus/**/*.test.js'] } },
    ],
  },
});
