import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { defineController, key } from '../../../controllers/index.ts';
import { run } from '../../../services/index.ts';
import { isolate } from '../../../services/testing/index.ts';
import { startHosts } from '../../support/broker.ts';
import { experiment } from '../../support/experiments.ts';
import { folderWith } from '../../support/files.ts';

/** A bell that its controller rings every `period`. The third ring ends the run. */
const TWIN = `
  import { defineTwin } from 'twinyard';
  import { defineController, key } from 'twinyard/controller';
  import { createMachine } from 'xstate';

  export const ringer = defineController({
    settings: { period: key.duration({ default: '10s', min: '1s' }) },
    chart: createMachine({
      initial: 'waiting',
      states: { waiting: { after: { period: { target: 'waiting', reenter: true, actions: 'ring' } } } },
    }),
    model: () => null,
    delaysMicros: { period: ({ settings }) => settings.period },
    actions: { ring: (turn) => turn.command({ type: 'Ring' }) },
  });
  export default defineTwin({
    name: 'bell',
    config: {},
    controllers: { ringer },
    plant: {
      start: () => ({ rings: 0 }),
      commands: { Ring: (state) => void state.rings++ },
      events: {},
      workLeft: ({ rings }) => 3 - rings,
      kpis: (_, nowMicros) => ({ endSeconds: nowMicros / 1e6 }),
    },
  });
`;
const OTHER = `
  import { key } from 'twinyard/controller';
  import { ringer } from './twin.ts';
  export default {
    ...ringer,
    settings: { pause: key.duration() },
    delaysMicros: { period: ({ settings }) => settings.pause },
  };
`;
const bell = () =>
  folderWith({
    'twin.ts': TWIN,
    'other.ts': OTHER,
    'scenario.yaml': 'twinyard: 1\nplant: { module: ./twin.ts }\n',
  });
const period = (value) => ({ 'controllers.ringer.period': value });

test('a setting has its default, or what the scenario sets under the role', async () => {
  expect((await run(bell())).kpis.endSeconds).toBe(30);
  expect((await run(bell(), { set: period('1min') })).kpis.endSeconds).toBe(180);
});

test.each([
  [period(0), 'controllers.ringer.period: must be at least 1 s'],
  [{ 'controllers.ringer.perod': 1 }, 'Did you mean "period"?'],
  [{ 'controllers.ringer.module': 'other.ts' }, 'controllers.ringer.pause: is missing.'],
  [{ 'controllers.ringer.module': 'other.ts', 'controllers.ringer.paus': 1 }, 'mean "pause"?'],
])('%j is refused', async (set, cause) => {
  await expect(run(bell(), { set })).rejects.toThrow(cause);
});

test('a controller from a module brings its own settings, and those it replaces are named', async () => {
  const set = { 'controllers.ringer.module': 'other.ts', 'controllers.ringer.pause': 2 };
  expect(await run(bell(), { set: { ...set, ...period(5) } })).toMatchObject({
    kpis: { endSeconds: 6 },
    warnings: [expect.stringContaining('period: has no effect')],
  });
});

test('an experiment varies a setting', async () => {
  const flags = ['--vary=controllers.ringer.period=1s,4s', '--replications=2', '--workers=1'];
  const { points } = await experiment(bell(), '.', ...flags);
  expect(points.map(({ kpis }) => kpis.endSeconds.mean)).toEqual([3, 12]);
});

test('in a fork, a new value holds from then on, and the memory is kept', async () => {
  const folder = bell();
  const snapshot = join(folder, 'at-15.snapshot');
  await run(folder, { set: { until: 15 }, snapshot });
  // The timer that is running ends at 20 s, and the next one is a minute long.
  expect(await run(folder, { from: snapshot, set: period('1min') })).toMatchObject({
    kpis: { endSeconds: 80 },
    warnings: [],
  });
});

test('settings reach a controller on a host', async (context) => {
  const folder = bell();
  const { url } = await startHosts(context, 'grpc', 1, ['--module', join(folder, 'twin.ts')]);
  const set = { ...period(7), 'controllers.ringer.via': url };
  expect((await run(folder, { set })).kpis.endSeconds).toBe(21);
});

test('an isolated controller has its defaults, or the settings that it is given', () => {
  const controller = defineController({
    settings: { size: key.count({ default: 4 }) },
    chart: createMachine({ on: { Go: { actions: 'order' } } }),
    model: () => null,
    actions: { order: (turn) => turn.command({ type: 'Order', size: turn.settings.size }) },
  });
  const ordered = (options) => isolate(controller, null, options).send({ type: 'Go' })[0].size;
  expect([ordered(), ordered({ settings: { size: 9 } })]).toEqual([4, 9]);
  expect(() => ordered({ settings: { size: -1 } })).toThrow('must be at least 0');
});
