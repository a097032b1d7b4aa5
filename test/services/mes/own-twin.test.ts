import { expect, test } from 'vitest';
import { twinyard } from '../../support/cli.ts';
import { folderOf, jobClient, make, serve } from '../../support/live.ts';
import { ovenModule } from '../../support/oven.ts';

/** The oven bakes any number of orders at once, each in ten minutes a loaf. */
const bakery = (more = '') =>
  folderOf(
    { twinyard: 1, plant: { module: './twin.ts' } },
    {
      'twin.ts': ovenModule(`
        keys: { bakeTime: key.duration({ default: '10min' }) },
        plant: {
          start: (config) => ({ config, baking: {} }),
          commands: {},
          events: {
            ordered(state, { id, loaves }, simulation) {
              state.baking[id] = loaves;
              const startMicros = simulation.nowMicros;
              simulation.schedule(loaves * state.config.bakeTime, { type: 'baked', id, startMicros });
            },
            baked(state, { id, startMicros }, simulation) {
              delete state.baking[id];
              simulation.completeTask({ resource: 'oven', kind: 'bake', subject: id, startMicros });
            },
          },
          workLeft: ({ baking }) => Object.keys(baking).length,
        },
        jobOrders: ({ input, receiver }) => ({
          check: ({ materials }) => (materials[0].definition === 'RYE' ? undefined : 'Only rye.'),
          release: ({ order }) => input({ type: 'ordered', id: order.id, loaves: order.materials[0].quantity }),
          onTask: ({ subject }) => receiver.report(subject, 'finished'),
        }),
        ${more}
      `),
    },
  );

test('a user’s twin takes job orders, and refuses what its handler cannot do', async () => {
  const client = jobClient(await serve(bakery(), { grpc: 0, speed: 10_000 }));
  await client.call('StoreAndStart', make('small', 'RYE', 1));
  await client.reaches('small', 'Ended');
  expect((await client.call('StoreAndStart', make('cake', 'CAKE', 1))).cause).toBe('Only rye.');
  await client.call('StoreAndStart', make('huge', 'RYE', 100_000));
  expect((await client.call('Cancel', 'huge')).cause).toContain('cannot recall a job');
});

test('a misspelt part of the handler is refused', () => {
  const folder = bakery('jobOrders: () => ({ release() {}, onTasks() {} })');
  expect(twinyard(['serve', 'scenario.yaml', '--state=state', '--grpc=0'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "onTask"?'),
  });
});

test('without a census, its whole plant outlasts a kill, and serves only the same model', async () => {
  const folder = bakery();
  const first = await serve(folder, { grpc: 0 });
  await jobClient(first).call('StoreAndStart', make('J1', 'RYE', 3));
  first.signal('SIGKILL');
  await first.ended;

  const flags = ['--state=state', '--grpc=0', '--set=plant.bakeTime=1min'];
  expect(twinyard(['serve', 'scenario.yaml', ...flags], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('plant.bakeTime was not set'),
  });
  const second = await serve(folder, { grpc: 0, speed: 10_000 });
  await jobClient(second).reaches('J1', 'Ended');
  await second.stop();
  expect(twinyard(['replay', 'state/run-2'], folder).status).toBe(0);
});

test('with a census, its work goes on under other keys', async () => {
  const folder = bakery(`census: {
    take: ({ baking }) => ({ baking }),
    restore(config, { baking }, simulation) {
      for (const [id, loaves] of Object.entries(baking)) simulation.schedule(0, { type: 'ordered', id, loaves });
      return { config, baking };
    },
  }`);
  const first = await serve(folder, { grpc: 0 });
  await jobClient(first).call('StoreAndStart', make('J1', 'RYE', 3));
  await first.stop();
  await jobClient(await serve(folder, { grpc: 0, set: 'plant.bakeTime=0.01' })).reaches(
    'J1',
    'Ended',
  );
});
