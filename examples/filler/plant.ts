import { definePlant, refuse, SECOND } from 'twinyard/plant';
import type { Command, Observation } from './messages.ts';

interface Filler {
  config: { bottles: number; fillSeconds: number };
  state: {
    config: Filler['config'];
    arrived: number;
    waiting: number[];
    isFilling: boolean;
    full: number;
  };
  command: Command;
  observation: Observation;
  event: { type: 'arrival' } | { type: 'poured'; bottle: number };
}

/** Bottles come at random, and one nozzle fills whichever it is told to. */
export const plant = definePlant<Filler>({
  start(config, simulation) {
    simulation.schedule(0, { type: 'arrival' });
    return { config, arrived: 0, waiting: [], isFilling: false, full: 0 };
  },

  commands: {
    Fill(state, { bottle }, simulation) {
      if (state.isFilling) refuse('the nozzle is busy');
      if (!state.waiting.includes(bottle)) refuse(`bottle ${bottle} is not waiting`);
      state.waiting = state.waiting.filter((other) => other !== bottle);
      state.isFilling = true;
      simulation.schedule(Math.round(state.config.fillSeconds * SECOND), {
        type: 'poured',
        bottle,
      });
    },
    Look({ waiting, isFilling }, _, simulation) {
      simulation.emit('line', { type: 'Seen', waiting: [...waiting], isFilling });
    },
  },

  events: {
    arrival(state, _, simulation) {
      if (state.arrived >= state.config.bottles) return;
      state.waiting.push(++state.arrived);
      simulation.emit('line', { type: 'Arrived', bottle: state.arrived });
      const gapSeconds = Math.ceil(20 * simulation.random('infeed', 'gap'));
      simulation.schedule(gapSeconds * SECOND, { type: 'arrival' });
    },
    poured(state, { bottle }, simulation) {
      state.isFilling = false;
      state.full++;
      simulation.emit('line', { type: 'Filled', bottle });
    },
  },

  workLeft: ({ config, full }) => config.bottles - full,
  kpis: ({ full }, nowMicros) => ({ fullBottles: full, finishSeconds: nowMicros / SECOND }),
  resources: {
    names: () => ['nozzle'],
    of: (event) => (event.type === 'poured' ? 'nozzle' : undefined),
  },
  invariants: {
    'no bottle is lost': ({ arrived, waiting, isFilling, full }) =>
      arrived === waiting.length + Number(isFilling) + full,
  },
});
