/** A user's own kind: the filler of the tutorial, with its fixes, and with its tasks recorded. */
import { defineTwin } from 'twinyard';
import { defineController } from 'twinyard/controller';
import { definePlant } from 'twinyard/plant';
import { createMachine } from 'xstate';
import { controller } from '../../examples/filler/controller.ts';
import { plant } from '../../examples/filler/plant.ts';

const recording = definePlant({
  ...plant,
  commands: {
    ...plant.commands,
    Fill(state, command, simulation) {
      plant.commands.Fill(state, command, simulation);
      state.startMicros = simulation.nowMicros;
    },
  },
  events: {
    ...plant.events,
    poured(state, event, simulation) {
      plant.events.poured(state, event, simulation);
      const { startMicros } = state;
      const subject = `${event.bottle}`;
      simulation.completeTask({ resource: 'nozzle', kind: 'fill', subject, startMicros });
    },
  },
});

const recovering = defineController({
  ...controller,
  reliable: true,
  chart: createMachine({
    initial: 'idle',
    states: {
      idle: {
        on: { Restarted: 'looking' },
        always: { guard: 'bottleWaits', target: 'filling', actions: 'decide' },
      },
      looking: { entry: 'look', on: { Seen: 'filling' } },
      filling: { always: { guard: 'nozzleIsFree', target: 'idle' } },
    },
  }),
  maintain: {
    ...controller.maintain,
    Seen: (model, { waiting, isFilling }) =>
      Object.assign(model, { waiting: [...waiting], isFilling }),
  },
  actions: { look: (turn) => turn.command({ type: 'Look' }) },
});

export default defineTwin({
  name: 'filler',
  plant: recording,
  config: { bottles: 30, fillSeconds: 12 },
  controllers: { line: recovering },
  demand: 'bottles',
});
