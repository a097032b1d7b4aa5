// scanner.ts
import { defineTwin, key, type ValuesOf } from 'twinyard';
import { defineChart, defineController, minBy, type ControllerTypes } from 'twinyard/controller';
import { arrivalSource, assemblePlant, drawMicros, refuse, toSeconds } from 'twinyard/plant';
import type { ArrivalSource } from 'twinyard/plant';

const keys = {
  parcels: key.table({ id: key.text(), arrival: key.instant() }),
  scanTime: key.randomDuration({ default: { triangular: { min: '2s', mode: '4s', max: '9s' } } }),
};
type Config = ValuesOf<typeof keys>;
type Parcel = Config['parcels'][number];
type Station = { queue: Parcel[]; isBusy: boolean };

interface Types extends ControllerTypes {
  config: Config;
  state: Station & { config: Config; inbound: ArrivalSource<Parcel>; stays: [string, number][] };
  event: { type: 'scanned'; parcel: Parcel; startMicros: number };
  command: { type: 'Scan'; id: string } | { type: 'Look' };
  observation: ({ type: 'In' } & Parcel) | { type: 'Free' } | ({ type: 'Seen' } & Station);
  message: Types['observation'];
  model: Station;
  candidate: Parcel;
}

const plant = assemblePlant<Types>({
  parts: {
    inbound: arrivalSource({
      setup: ({ parcels }) => ({ items: parcels, at: 'arrival' }),
      arrived({ queue }, parcel, simulation) {
        queue.push(parcel);
        simulation.emit('clerk', { type: 'In', ...parcel });
      },
    }),
  },
  start: (config) => ({ config, queue: [], isBusy: false, stays: [] }),
  commands: {
    Scan(state, { id }, simulation) {
      const parcel = state.queue.find((each) => each.id === id);
      if (!parcel || state.isBusy) refuse('the parcel is not there, or the scanner is busy');
      Object.assign(state, { isBusy: true, queue: state.queue.filter((each) => each !== parcel) });
      const micros = drawMicros(state.config.scanTime, () => simulation.random('scanner', 'time'));
      simulation.schedule(micros, { type: 'scanned', parcel, startMicros: simulation.nowMicros });
    },
    Look: ({ queue, isBusy }, _, simulation) =>
      simulation.emit('clerk', { type: 'Seen', queue: structuredClone(queue), isBusy }),
  },
  events: {
    scanned(state, { parcel: { id, arrival }, startMicros }, simulation) {
      state.isBusy = false;
      state.stays.push([id, toSeconds(simulation.nowMicros - arrival)]);
      simulation.completeTask({ resource: 'scanner', kind: 'scan', subject: id, startMicros });
      simulation.emit('clerk', { type: 'Free' });
    },
  },
  workLeft: ({ config, stays }) => config.parcels.length - stays.length,
  kpis: ({ stays }) => ({ maxStaySeconds: Math.max(0, ...stays.map(([, seconds]) => seconds)) }),
  resources: { names: () => ['scanner'], of: () => 'scanner' },
});

const clerk = defineController<Types>({
  chart: defineChart<Types>({ entry: 'decideAll', on: { '*': { actions: 'decideAll' } } }),
  model: () => ({ queue: [], isBusy: false }),
  maintain: {
    In: (model, { id, arrival }) => model.queue.push({ id, arrival }),
    Free: (model) => (model.isBusy = false),
    Seen: (model, { queue, isBusy }) => Object.assign(model, { queue: [...queue], isBusy }),
  },
  resynchronise: { ask: ({ command }) => command({ type: 'Look' }), report: 'Seen' },
  candidates: ({ model }) => (model.isBusy ? [] : model.queue),
  solvers: { oldest: (parcels) => minBy(parcels, ({ arrival }) => arrival) },
  defineTask({ model, command }, parcel) {
    Object.assign(model, { isBusy: true, queue: model.queue.filter((each) => each !== parcel) });
    command({ type: 'Scan', id: parcel.id });
  },
});

export default defineTwin({
  name: 'scanner',
  plant,
  keys,
  controllers: { clerk },
  demand: 'parcels',
  tables: [{ file: 'stays.csv', columns: ['parcel', 'stay_s'], rows: ({ stays }) => stays }],
  charts({ stays }) {
    const values = stays.map(([, seconds]) => seconds);
    return [{ form: 'histogram', title: 'Stays', xLabel: 'Seconds', yLabel: 'Parcels', values }];
  },
});
