import type {
  Article,
  FactoryCommand,
  FactoryObservation,
  Order,
  Resource as ResourceLayout,
  RoutingStep,
} from '../../proto/twinyard/v1/factory.ts';
import {
  addLevel,
  createLevel,
  type ArrivalSource,
  type BreakdownClock,
  type Level,
  type PartStates,
  type Simulation,
  type Stream,
  type Tally,
} from '../index.ts';
import type { Arrival, FactoryConfig, ResourceSpec } from './config.ts';
import type { JobOrderEvent } from './job-orders.ts';
import type { OperationEvent } from './operations.ts';
import type { MachineNews } from './real-machines.ts';
import { createRota, type Rota } from './rota.ts';
import type { ShiftEvent } from './shifts.ts';
import type { DeliveryEvent } from './stock.ts';
import { noTimes, type Times, type Wait } from './time-account.ts';

export interface FactoryPlantTypes {
  config: FactoryConfig;
  state: FactoryState;
  command: FactoryCommand;
  observation: FactoryObservation;
  event:
    | { readonly type: 'warmupEnded' }
    | OperationEvent
    | ShiftEvent
    | DeliveryEvent
    | JobOrderEvent
    | MachineNews;
}

export type FactorySimulation = Simulation<FactoryPlantTypes>;

export interface Machine {
  /** As in `tasks.csv`: the resource's id, and a number if it has several machines. */
  readonly name: string;
  readonly number: number;
  operation: OperationEvent | null;
  /** What the machine is set up for, where setups are kept. */
  setup: string | null;
  /** Null for a machine that never fails by itself. */
  clock: BreakdownClock | null;
  /** The end of the last `breakdown` among the scenario's faults. */
  downUntilMicros: number;
  /** The last `slow` among the scenario's faults. */
  slow: { readonly untilMicros: number; readonly factor: number } | null;
}

export interface Resource {
  readonly id: string;
  readonly spec: ResourceSpec;
  readonly isSupplier: boolean;
  readonly machines: Machine[];
  readonly rota: Rota | null;
  /** `busy` and `down` count machines, over the resource's worked time and not the run's. */
  readonly busy: Level;
  readonly down: Level;
  /** Orders that wait with this resource as their first choice. */
  readonly queue: Level;
  /** The time spent here by orders that began after the warm-up. */
  readonly times: Times;
  operations: number;
  cost: number;
}

/** An order in the factory, from its start date on. */
export interface Job {
  order: Order;
  readonly steps: readonly RoutingStep[];
  readonly startMicros: number;
  releasedMicros: number | null;
  finishedMicros: number | null;
  cancelledMicros: number | null;
  step: number;

  doing: 'held' | 'queued' | 'worked' | 'interrupted' | 'paused' | 'closed';
  /** The resource at which the job is queued or worked. Null when held, paused or closed. */
  at: Resource | null;
  /** When `doing` began: by the run's clock, by the resource's worked time, and by its lost time. */
  sinceMicros: number;
  sinceWorkedMicros: number;
  sinceDownMicros: number;

  /** The job's time account, booked up to `sinceMicros`. */
  readonly times: Times;
  longestWait: Wait | null;
  processingCost: number;
  materialCost: number;
  /** The job's own random stream, so that its times do not depend on the order of dispatching. */
  stream: Stream | null;
}

export interface Stock {
  readonly article: Article;
  onHand: number;
  receivedMicros: number;
  /** All that has been ordered from the supplier. */
  bought: number;
  /** What purchases and orders have yet to put in. */
  expected: number;
  /** The purchases that are under way, the next first. */
  readonly deliveries: { readonly quantity: number; readonly dueMicros: number }[];
  /** The quantity that all orders of the run need together. */
  needed: number;
  /** How long orders waited for this article as their last component, after the warm-up. */
  awaitedMicros: number;
}

export interface FactoryState {
  readonly config: FactoryConfig;
  readonly resources: Map<string, Resource>;
  /** The stocks, by article. */
  readonly stocks: Map<string, Stock>;
  /** Whether any resource's times vary. */
  readonly varies: boolean;
  /** The orders of the config and those that an MES has announced, in order of start. */
  readonly arrivals: ArrivalSource<Arrival>;
  /** The clocks of the machines that fail by themselves, by `clockName`. */
  readonly clocks: Map<string, BreakdownClock>;
  /** Restarts the levels that run on the run's time. */
  readonly tally: Tally;
  /** Every order so far, in the order of `arrivals`. */
  readonly jobs: Job[];
  /** The jobs that are neither closed nor paused, by order. */
  readonly openJobs: Map<string, Job>;
  readonly pausedJobs: Map<string, Job>;
  /** Orders that leave as soon as they have been received and are on no machine. */
  readonly cancellations: Set<string>;
  /** The number of operations and purchases that are under way. */
  underWay: number;
  /** The orders that are released and not finished. `wipValue` is their standard cost. */
  readonly wip: Level;
  readonly wipValue: Level;
}

export function createState(
  config: FactoryConfig,
  parts: PartStates<FactoryPlantTypes>,
): FactoryState {
  const { arrivals, clocks, tally } = parts;
  const { layout, specs, calendar } = config;
  const rotas = new Map<string, Rota>();
  const rotaOf = ({ shifts }: ResourceSpec): Rota | null => {
    const key = JSON.stringify(shifts);
    if (shifts && !rotas.has(key)) rotas.set(key, createRota(calendar, shifts));
    return rotas.get(key) ?? null;
  };

  const resources = layout.resources.map(({ id, machines }): Resource => {
    const spec = specs.get(id)!;
    return {
      id,
      spec,
      isSupplier: machines === 0,
      machines: machineNames({ id, machines }).map((name, number) =>
        createMachine(name, number, clocks.get(clockName(id, number))),
      ),
      rota: rotaOf(spec),
      busy: createLevel(),
      down: createLevel(),
      queue: addLevel(tally),
      times: noTimes(),
      operations: 0,
      cost: 0,
    };
  });
  return {
    config,
    resources: new Map(resources.map((resource) => [resource.id, resource])),
    stocks: createStocks(config),
    varies: resources.some(({ spec }) => spec.variation > 0),
    arrivals,
    clocks,
    tally,
    jobs: [],
    openJobs: new Map(),
    pausedJobs: new Map(),
    cancellations: new Set(),
    underWay: 0,
    wip: addLevel(tally),
    wipValue: addLevel(tally),
  };
}

export function machineNames({ id, machines }: ResourceLayout): string[] {
  return Array.from({ length: machines }, (_, n) => (machines === 1 ? id : `${id}#${n + 1}`));
}

/** Names a machine's random streams. Its own name would change when its resource got a second machine. */
export function clockName(resource: string, number: number): string {
  return `${resource}#${number}`;
}

export function createMachine(
  name: string,
  number: number,
  clock: BreakdownClock | null = null,
): Machine {
  return {
    name,
    number,
    operation: null,
    setup: null,
    clock,
    downUntilMicros: 0,
    slow: null,
  };
}

/** Whether the order counts in the statistics. */
export function isMeasured(state: FactoryState, job: Job): boolean {
  return job.startMicros >= state.config.warmupMicros;
}

export function standardValue(state: FactoryState, { article, quantity }: Order): number {
  return quantity * (state.config.standardCosts.get(article) ?? 0);
}

/** By article: what all orders of the run will draw. */
export function componentNeeds({ layout, arrivals }: FactoryConfig): Map<string, number> {
  const bom = new Map(layout.articles.map(({ id, components }) => [id, components]));
  const needs = new Map<string, number>();
  for (const { order } of arrivals) {
    const components = order.progress ? undefined : bom.get(order.article);
    if (!components) continue;
    for (const { article, quantity } of components) {
      needs.set(article, (needs.get(article) ?? 0) + quantity * order.quantity);
    }
  }
  return needs;
}

function createStocks(config: FactoryConfig): Map<string, Stock> {
  const needs = componentNeeds(config);
  const stocks = new Map<string, Stock>();
  for (const article of config.layout.articles) {
    const { id, stock: onHand, expected } = article;
    const needed = needs.get(id) ?? 0;
    stocks.set(id, {
      article,
      onHand,
      receivedMicros: 0,
      bought: 0,
      expected,
      deliveries: [],
      needed,
      awaitedMicros: 0,
    });
  }
  return stocks;
}
