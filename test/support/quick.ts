import { TestRunner } from 'vitest';

/** Skips the running test under `npm run test:quick`, which starts no server, browser or other process. */
export function skipIfQuick() {
  if (process.env.TWINYARD_QUICK_TESTS) TestRunner.getCurrentTest().context.skip();
}
