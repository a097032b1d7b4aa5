/** The smallest of twins, to which a test adds the parts that it is about. */
import { createMachine } from 'xstate';
import { defineController } from '../../controllers/index.ts';
import { definePlant } from '../../plant/index.ts';
import { defineTwin } from '../../services/index.ts';

/** A plant that keeps its configuration, and is done after one second. */
export const ovenPlant = definePlant({
  start(config, simulation) {
    simulation.schedule(1e6, { type: 'baked' });
    return { config, left: 1 };
  },
  commands: {},
  events: { baked: (state) => void state.left-- },
  workLeft: ({ left }) => left,
  kpis: ({ left }) => ({ left }),
});

const idle = defineController({ chart: createMachine({}), model: () => null });

export const oven = (parts) =>
  defineTwin({ name: 'oven', plant: ovenPlant, controllers: { baker: idle }, ...parts });

/** The same as the text of a module. `parts` is code, and may use `key`. */
export const ovenModule = (parts) => `
  import { defineTwin, InputError, key } from 'twinyard';
  import { defineController } from 'twinyard/controller';
  import { createMachine } from 'xstate';

  const plant = {
    start(config, simulation) {
      simulation.schedule(1e6, { type: 'baked' });
      return { config, left: 1 };
    },
    commands: {},
    events: { baked: (state) => void state.left-- },
    workLeft: ({ left }) => left,
    kpis: ({ left }) => ({ left }),
  };
  const idle = defineController({ chart: createMachine({}), model: () => null });
  export default defineTwin({ name: 'oven', plant, controllers: { baker: idle }, ${parts} });
`;

export const OVEN_SCENARIO = 'twinyard: 1\nplant:\n  module: ./twin.ts\n';
