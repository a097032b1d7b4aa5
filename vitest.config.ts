import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/reference/**', 'test/install/**'],
    setupFiles: ['test/support/setup.ts'],
    // Node imports the source itself, once for each worker. Under Vite's module runner every use of
    // an import is a call, and the tests take twice as long.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: ['--import', new URL('test/support/import-typescript.js', import.meta.url).href],
    isolate: false,
    // One more than there are cores, as many tests wait for a timeout or a server.
    maxWorkers: availableParallelism() + 1,
    // Only a guard against hangs. Speed is measured by `npm run bench`.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
