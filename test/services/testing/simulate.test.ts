import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { defineController } from '../../../controllers/index.ts';
import filler from '../../../examples/filler/twin.ts';
import { run } from '../../../services/index.ts';
import { isolate, simulate } from '../../../services/testing/index.ts';
import { controllerWith } from '../../support/toy-twin.ts';

const totes = [{ tote_id: 'a', origin: 'O', destination: 'A', arrival: 60, departure: '2h' }];
const hub = { plant: { kind: 'hub', shuffleCells: 1, totes } };

test('a test can step, run for a time, and run until a condition', async () => {
  const twin = await simulate(hub);
  expect(twin.runFor(59).plant.racks).toEqual([]);
  expect([twin.nowSeconds, twin.step(), twin.nowSeconds]).toEqual([59, true, 60]);
  expect(twin.commands()).toEqual([{ type: 'UnloadRack', rack: 'R1', door: 'receiving-1' }]);

  twin.runUntil(() => twin.actor('cell-1').state === 'working');
  expect(twin.commands('MoveTote')).toMatchObject([{ tote: 'a' }]);
  expect(twin.kpis.toteMoves).toBe(0);
  expect([twin.run().isComplete, twin.step()]).toEqual([true, false]);
});

test('a condition that does not come is an error, with the last messages', async () => {
  const twin = await simulate(hub);
  expect(() => twin.runUntil(() => false, { within: 70 })).toThrow(
    /time was up at 00:01:10[^]*UnloadRack/,
  );
  expect(() => twin.runUntil(() => false)).toThrow('the work was done at');
});

test('however a test drives it, the run is the one of the command line', async () => {
  const twin = await simulate('cell');
  while (!twin.isComplete) twin.runFor('7min').step();
  expect(twin.digest).toBe((await run('cell')).digest);
});

test('a fork goes its own way, and leaves the twin as it was', async () => {
  const twin = (await simulate(filler, { plant: { bottles: 1 } })).runFor(2);
  const fork = (await twin.fork()).inject({ type: 'breakdown', for: 100 });
  expect([fork.run().nowSeconds, twin.run().nowSeconds]).toEqual([108, 8]);
  expect(fork.transcript()).toContain('Arrived');
});

test('a controller alone has its timers, and folds a whole turn in before it acts', () => {
  const chart = {
    initial: 'idle',
    states: {
      idle: { on: { Go: 'waiting' } },
      waiting: { entry: 'ask', after: { 5000: { target: 'waiting', reenter: true } } },
    },
  };
  const alone = isolate(
    controllerWith(chart, {
      model: () => ({ heard: 0 }),
      maintain: { Go: (model) => model.heard++ },
      actions: { ask: (turn) => turn.command({ type: 'Ask', heard: turn.model.heard }) },
    }),
    null,
  );
  expect(alone.send({ type: 'Go' }, { type: 'Go' })).toEqual([{ type: 'Ask', heard: 2 }]);
  expect([alone.wait(4).length, alone.wait(11).length, alone.state]).toEqual([0, 3, 'waiting']);
  expect(alone.transcript()).toContain(
    '00:00:05 controller: timer after 5000 ms\n00:00:05 controller → plant: Ask heard=2',
  );
});

test('a controller that makes no choices needs only a chart, whose guards see the event', () => {
  const alone = isolate(
    defineController({
      chart: createMachine({
        initial: 'asking',
        states: { asking: { on: { Grant: { guard: 'isMine', target: 'granted' } } }, granted: {} },
      }),
      model: () => ({ ticket: 2 }),
      guards: { isMine: ({ model }, { ticket }) => ticket === model.ticket },
    }),
    null,
  );
  const after = (ticket) => alone.send({ type: 'Grant', ticket }) && alone.state;
  expect([after(1), after(2)]).toEqual(['asking', 'granted']);
});

test('a misspelt option or actor is an error, and no quiet pass', async () => {
  await expect(simulate(hub, { fault: [] })).rejects.toThrow('Did you mean "faults"?');
  const twin = await simulate(hub);
  expect(() => twin.transcript({ actor: 'cell1' })).toThrow('Did you mean "cell-1"?');
});
