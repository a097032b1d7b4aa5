import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flowRouter } from '../../../controllers/index.ts';
import { run } from '../../../services/index.ts';
import { fileWith } from '../../support/files.ts';
import { RECOVERING } from './scenarios.ts';

/** The digests that Twinyard 0.1.0 gives for the whole runs. */
const digests = JSON.parse(readFileSync(join(import.meta.dirname, 'digests.json'), 'utf8'));

const fork = (kind, set = {}) =>
  run(RECOVERING[kind].scenario, { from: join(import.meta.dirname, `${kind}.snapshot`), set });

test.each(Object.keys(RECOVERING))(
  'the %s goes on from the middle of resynchronising, with its memory',
  async (kind) => {
    expect(await fork(kind)).toMatchObject({ digest: digests[kind], warnings: [] });
  },
);

test.each([
  ['robot-1', 'hub', { 'controllers.robot.gripAttempts': 5 }],
  ['router', 'flow', { 'controllers.router.merges.check': 'round-robin' }],
])('%s starts anew in a fork of the %s with %j', async (actor, kind, set) => {
  expect((await fork(kind, set)).warnings).toEqual([expect.stringMatching(`no memory.*${actor}`)]);
});

test("the router's setup is rebuilt from the routes and merges that it had, not from today's", () => {
  const route = { from: 'a', rule: 'share', targets: [{ to: 'b', share: 2 }], byType: [] };
  const merge = { to: 'b', rule: 'fifo', order: ['a'] };
  const saved = {
    routes: new Map([['a', { ...route, last: 0 }]]),
    merges: new Map([['b', { ...merge, last: 0 }]]),
    losing: ['a'],
  };
  const { setup } = flowRouter.migrate(saved, {
    setup: { routes: [], merges: [], losing: [] },
    tracking: {},
  });
  expect(setup).toEqual({ routes: [route], merges: [merge], losing: ['a'] });
});

test('an extension takes over the memory of the controller that it extends', async () => {
  const module = fileWith(
    'counting.ts',
    `import { extendController, flowRouter } from 'twinyard/controller';
    export default extendController(flowRouter, {
      ownModel: () => ({ jobs: 0 }),
      maintain: { JobReady: ({ own }) => own.jobs++ },
    });`,
  );
  const result = await fork('flow', { 'controllers.router.module': module });
  expect(result).toMatchObject({ digest: digests.flow, warnings: [] });
});
