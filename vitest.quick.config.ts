import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import base from './vitest.config.ts';

export default defineConfig({
  test: { ...base.test, env: { TWINYARD_QUICK_TESTS: '1' }, maxWorkers: availableParallelism() },
});
