import { TestRunner } from 'vitest';

/**
 * Skips the running test under `npm run test:quick`. Whatever starts a server, a browser or another
 * process calls this, and so does a test that simulates for many seconds.
 */
export function skipIfQuick() {
  if (process.env.TWINYARD_QUICK_TESTS) TestRunner.getCurrentTest().context.skip();
}
