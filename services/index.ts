/** The `twinyard` entry point. */
import { catalogWith, MACHINE_ADAPTERS } from './kinds/bundled-kinds.ts';
import { execute } from './run/execute.ts';
import { loadFrom } from './run/recording/load-from.ts';
import type { RunResult } from './run/result.ts';
import type { ScenarioSource } from './scenario/scenario.ts';
import { checkKeys } from './text/known-keys.ts';

export { key, type Key, type ValuesOf } from '../proto/keys.ts';
export type { Job, JobOrder } from '../proto/twinyard/v1/job_order.ts';
export type { Chart } from './report/chart-data.ts';
export type { BuildContext } from './scenario/build-context.ts';
export { defineTwin } from './scenario/define-twin.ts';
export type { JobOrderContext, JobOrderHandler } from './scenario/job-order-handler.ts';
export type { OutputTable, Summary } from './scenario/output-options.ts';
export type { KpiContext, ScenarioKpis } from './scenario/own-kpis.ts';
export type {
  BuiltPlant,
  BuiltTwinDefinition,
  Demand,
  KeyedTwinDefinition,
  TwinDefinition,
  TwinOptions,
} from './scenario/twin-definition.ts';
export { InputError } from './text/errors.ts';
export type { RunResult };

const CATALOG = catalogWith(() => import('./index.ts'));

export interface RunOptions {
  /** Values that replace the scenario's, by dotted path, such as `{ 'plant.shuffleCells': 8 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** Sends every message through the codec, and checks that all state is plain data. */
  readonly strict?: boolean;
  /** A folder for the journal, the tables and the report. */
  readonly out?: string;
  /** A file for the run's state when it stops. */
  readonly snapshot?: string;
  /** Such a file, to go on from. */
  readonly from?: string;
  /** Follows the wall clock, at this many times its speed. */
  readonly speed?: number;
}

/**
 * Runs a scenario: a file, a folder, the name of an example, or the scenario as an object. A run
 * that fails resolves with the status `failed`. Bad input rejects with an `InputError`.
 */
export async function run(scenario: ScenarioSource, options: RunOptions = {}): Promise<RunResult> {
  checkKeys(options, ['set', 'strict', 'out', 'snapshot', 'from', 'speed'], 'option');
  const { set = {}, strict, out, snapshot, from, speed } = options;
  const startedMillis = performance.now();
  const loaded = await loadFrom(CATALOG, scenario, Object.entries(set), from);
  const execution = { strict, out, snapshot, startedMillis };
  if (speed === undefined && !loaded.endpoint) return (await execute(loaded, execution)).result;
  const { executePaced, parseSpeed } = await import('./live/go-live.ts');
  const { signal } = new AbortController();
  const notices: string[] = [];
  const notify = (notice: string): void => void notices.push(notice);
  const { result } = await executePaced(loaded, execution, {
    speed: parseSpeed(speed),
    signal,
    notify,
    machines: MACHINE_ADAPTERS,
  });
  return { ...result, warnings: [...result.warnings, ...notices] };
}
