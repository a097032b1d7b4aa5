/** A scenario as it runs when it is joined to the outside, live and in a replay alike. */
import {
  definePlant,
  type PlantDefinition,
  type PlantTypes,
  type Task,
} from '../../plant/kernel/define-plant.ts';
import type { Message } from '../../proto/message.ts';
import type { LiveConnection } from '../runtime/journal.ts';
import { Run } from '../runtime/run.ts';
import { summarizeByKpis } from '../scenario/kind-outputs.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { decodeSavedPlant } from './saved-plant.ts';

export const SIMULATED: LiveConnection = {
  plant: '',
  isEndless: false,
  startMicros: 0,
  census: Buffer.alloc(0),
};

/** The local state of a plant that runs at an endpoint: only what that plant has reported. */
export interface RemotePlantState {
  workLeft: number;
  kpis: Record<string, number>;
}

export interface PlantReported {
  readonly type: 'plantReported';
  readonly workLeft: number | null;
  readonly tasks: readonly Task[];
}

export function join(scenario: Scenario, connection: LiveConnection): Scenario {
  const { plant: where, startMicros, census } = connection;
  const joined = { ...scenario, twin: { ...scenario.twin, startMicros } };
  const { twin } = joined;
  if (where !== '' && twin.faults?.length) {
    twin.faults = [];
    joined.warnings = [...joined.warnings, 'Faults do not strike a plant at an endpoint.'];
  }
  if (where === 'grpc') {
    Object.assign(twin, {
      plant: standIn(twin.plant),
      checks: undefined,
      warmupMicros: 0,
      ownKpis: undefined,
    });
    const summarize = summarizeByKpis(twin.plant);
    joined.kind = {
      ...scenario.kind,
      tables: [],
      taskTable: undefined,
      keepsTasks: false,
      lateItems: undefined,
      breaks: undefined,
      charts: () => [],
      summarize,
    };
    return joined;
  }
  if (where === 'opcua') twin.config = { ...(twin.config as object), hasRealMachines: true };
  if (census.length === 0) return joined;

  const { census: own } = scenario.kind;
  if (own) {
    twin.plant = {
      ...twin.plant,
      start: (config, simulation) => own.restore(config, own.decode(census), simulation),
    };
  } else {
    twin.savedKernel = () => decodeSavedPlant(scenario, census);
  }
  return joined;
}

/**
 * Returns the scenario with a simulated plant that starts from another plant's census. Throws
 * `InputError` if the census does not fit.
 */
export function joinAtCensus(
  scenario: Scenario,
  { nowMicros, census }: { readonly nowMicros: number; readonly census: Uint8Array },
  origin: string,
): Scenario {
  const startMicros = Math.max(1, nowMicros);
  const joined = join(scenario, { ...SIMULATED, startMicros, census: Buffer.from(census) });
  checkCensus(joined, origin);
  return joined;
}

/** Throws if the plant cannot start from its census. `origin` says where that came from. */
export function checkCensus(
  { twin, seed, replication }: Scenario,
  origin: string,
  remedy = '',
): void {
  let cause: string | undefined;
  const noting =
    <Given extends unknown[], Result>(start: (...given: Given) => Result) =>
    (...given: Given): Result => {
      try {
        return start(...given);
      } catch (error) {
        cause = messageOf(error).replace(/\.$/, '');
        throw error;
      }
    };
  const plant = { ...twin.plant, start: noting(twin.plant.start.bind(twin.plant)) };
  const savedKernel = twin.savedKernel && noting(twin.savedKernel);
  new Run({ ...twin, plant, savedKernel }, { seed, replication });
  if (cause) throw new InputError(`${origin} does not fit the scenario: ${cause}.${remedy}`);
}

/**
 * Makes the local stand-in for a plant at an endpoint. It accepts every command and does nothing,
 * as the link carries commands to the real plant.
 */
function standIn({ commands }: PlantDefinition<PlantTypes>): PlantDefinition<PlantTypes> {
  type Types = {
    config: unknown;
    state: RemotePlantState;
    command: Message;
    observation: Message;
    event: PlantReported;
  };
  return definePlant<Types>({
    start: () => ({ workLeft: Infinity, kpis: {} }),
    commands: Object.fromEntries(Object.keys(commands).map((type) => [type, (): void => {}])),
    events: {
      plantReported(state, { workLeft, tasks }, simulation) {
        state.workLeft = workLeft ?? Infinity;
        for (const task of tasks) simulation.completeTask(task);
      },
    },
    workLeft: (state) => state.workLeft,
    kpis: (state) => state.kpis,
  }) as unknown as PlantDefinition<PlantTypes>;
}
