/** Joins a scenario to the paced clock, and to its plant's endpoint if it has one. */
import type { Via } from '../access/endpoint.ts';
import { execute, type ExecutionOptions } from '../run/execute.ts';
import { join, SIMULATED } from '../run/join.ts';
import type { LiveConnection } from '../runtime/journal.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { formatClock, quote } from '../text/format.ts';
import { LiveRun, type LiveSettings } from './live-run.ts';
import { PacedClock } from './paced-clock.ts';
import { endpointIn } from './plant-endpoint.ts';
import { machinesOf, type MachinesByKind } from './real-machines.ts';

const [MIN_SPEED, MAX_SPEED] = [0.001, 1e6];

export interface LiveSession {
  readonly scenario: Scenario;
  readonly live: LiveRun;
  close(this: void): Promise<void>;
}

export interface Pacing extends Pick<LiveSettings, 'signal' | 'notify'> {
  readonly speed: number | undefined;
  /** The adapters of the kinds that can drive real machines. */
  readonly machines: MachinesByKind;
}

/**
 * The settings of a run that takes job orders. Its machines' jobs keep their names when it starts
 * again.
 */
export interface ServiceSettings extends Pick<LiveConnection, 'isEndless' | 'census'> {
  startMicros(this: void, speed: number): number;
  readonly name: string;
  /** Puts the plant's state on disk. */
  save(): void;
}

export function parseSpeed(text: string | number | undefined): number | undefined {
  const speed = Number(String(text).replace(/x$/i, ''));
  if (text === undefined) return undefined;
  if (speed >= MIN_SPEED && speed <= MAX_SPEED) return speed;
  throw new InputError(
    `--speed must be a number from 0.001 to 1000000, not ${quote(String(text))}.`,
  );
}

export async function goLive(
  scenario: Scenario,
  endpoint: Via | undefined,
  pacing: Pacing,
  service?: ServiceSettings,
): Promise<LiveSession> {
  const { speed, signal, notify } = pacing;
  if (endpoint && scenario.from) {
    throw new InputError('--from is for a simulated plant, and this one has an endpoint.');
  }
  const driver = await driverFor(scenario, endpoint, pacing, service);
  try {
    const ownSpeed = driver?.speed;
    if (ownSpeed !== undefined && ownSpeed !== (speed ?? ownSpeed)) {
      notify(`The plant runs at speed ${ownSpeed}, so the controllers do too.`);
    }
    const clock = new PacedClock(ownSpeed ?? speed ?? 1);
    const { isEndless, census } = service ?? SIMULATED;
    const startMicros = driver?.startMicros ?? service?.startMicros(clock.speed) ?? 0;
    if (startMicros > (scenario.untilMicros ?? Infinity)) {
      throw new InputError(
        `The plant is at ${formatClock(startMicros)}, which is after \`until\`.`,
      );
    }
    const plant = (endpoint?.transport ?? '') as LiveConnection['plant'];
    const connection = (driver ?? service) && { plant, isEndless, census, startMicros };
    const live = new LiveRun({ clock, liaison: connection, signal, notify });
    const joined = connection ? join(scenario, connection) : scenario;
    driver?.attach(live);
    const where = endpoint ? `The plant is at ${endpoint.name}; speed` : 'Speed';
    return {
      scenario: { ...joined, facts: [...joined.facts, `${where} ${clock.speed}`] },
      live,
      close: async () => driver?.close(),
    };
  } catch (error) {
    await driver?.close();
    throw error;
  }
}

/** Carries commands to a plant at an endpoint, and the plant's messages back. */
export interface EndpointDriver {
  /** The plant's speed, if it reports one. Likewise, `startMicros` is its time at connection. */
  readonly speed: number | undefined;
  readonly startMicros?: number;
  attach(live: LiveRun): void;
  close(): Promise<void>;
}

async function driverFor(
  scenario: Scenario,
  endpoint: Via | undefined,
  pacing: Pacing,
  service: ServiceSettings | undefined,
): Promise<EndpointDriver | undefined> {
  if (!endpoint) return undefined;
  if (endpoint.transport === 'grpc') {
    const { PlantDriver } = await import('./grpc/plant-driver.ts');
    return PlantDriver.connect(scenario, endpoint, pacing.signal, pacing.notify);
  }
  return (await machinesOf(pacing.machines, scenario)).connect(scenario, endpoint, pacing, service);
}

/** Like `execute`, but on the paced clock. `twinyard run` uses it to run to the end of the work. */
export async function executePaced(
  loaded: Scenario,
  execution: ExecutionOptions,
  pacing: Pacing,
  onReady?: (scenario: Scenario) => void,
): ReturnType<typeof execute> {
  const endpoint = endpointIn(loaded);
  if (endpoint && execution.snapshot !== undefined) {
    throw new InputError('--snapshot is for a simulated plant, and this one has an endpoint.');
  }
  const { scenario, live, close } = await goLive(loaded, endpoint, pacing);
  onReady?.(scenario);
  return execute(scenario, { ...execution, pace: live }).finally(close);
}
