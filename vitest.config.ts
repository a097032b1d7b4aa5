import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  // The examples import the package by its name.
  resolve: {
    alias: [
      { find: /^twinyard$/, replacement: source('services/index.ts') },
      { find: 'twinyard/controller', replacement: source('controllers/index.ts') },
      { find: 'twinyard/plant', replacement: source('plant/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/reference/**', 'test/install/**'],
    setupFiles: ['test/support/setup.ts'],
    // One more than there are cores, as many tests wait for a timeout or a server.
    maxWorkers: availableParallelism() + 1,
    // Only a guard against hangs. Speed is measured by `npm run bench`.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
