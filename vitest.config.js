import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Tests import the built package, as users and worker threads do. Dawn needs processes, not threads.
const shared = {
  pool: 'forks',
  testTimeout: 300_000,
  server: { deps: { external: [/\/dist\/(src|fallback)\//] } },
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    // Most of the time goes to compiling shaders, which takes one core.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/system/**', 'test/long/**'],
        },
      },
      { test: { ...shared, name: 'long', include: ['test/long/**/*.test.ts'] } },
      { test: { ...shared, name: 'system', include: ['test/system/**/*.test.ts'] } },
    ],
  },
});
