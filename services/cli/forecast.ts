import { join } from 'node:path';
import { toSeconds } from '../../proto/time.ts';
import { endpointIn } from '../live/plant-endpoint.ts';
import { plantStateIn } from '../run/recording/migrate-plant.ts';
import { checkSnapshotPath, readSnapshot } from '../run/recording/snapshot-file.ts';
import type { ForecastDefinition } from '../scenario/live-options.ts';
import { loadScenario } from '../scenario/load-scenario.ts';
import { overridesOf, prepareProcess } from '../scenario/scenario-flags.ts';
import { type Scenario } from '../scenario/scenario.ts';
import { notify } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatClock, formatDuration, quote } from '../text/format.ts';
import { parseDuration } from '../text/parse-duration.ts';
import { suggest } from '../text/suggest.ts';
import { CATALOG } from './catalog.ts';
import { experimentCommand, type ExperimentFlags } from './experiment.ts';

export interface ForecastFlags extends ExperimentFlags {
  readonly horizon?: string;
  readonly solvers?: string;
}

/** Runs `twinyard forecast`: an experiment that starts from the live plant's state. */
export async function forecastCommand(source: string, flags: ForecastFlags): Promise<void> {
  prepareProcess(flags);
  const { from, horizon, out } = flags;
  const horizonMicros = horizon === undefined ? undefined : parseDuration(horizon);
  if (horizon !== undefined && !horizonMicros) {
    throw new InputError(`--horizon must be a duration such as 4h, not ${quote(horizon)}.`);
  }
  const isFile = from !== undefined && !from.includes('://');
  const set = [
    ...(flags.set ?? []),
    ...(from === undefined || isFile ? [] : [`plant.endpoint.url=${from}`]),
  ];
  const rest = { ...flags, set };
  const scenario = await loadScenario(CATALOG, source, overridesOf(rest));
  const { forecast } = scenario.kind;
  const file = isFile ? from : join(out, 'state.snapshot');
  const origin = isFile ? from : await fetchInto(file, scenario);

  const { title, state } = readSnapshot(file);
  const { nowMicros } = state.kernel;
  if (scenario.twin.plant.workLeft(plantStateIn({ title, state }, scenario.twin, file)) <= 0) {
    throw new InputError(
      `There is nothing to forecast: at ${formatClock(nowMicros)} no work is left.`,
    );
  }
  const untilMicros = horizonMicros && nowMicros + horizonMicros;
  const ahead = horizonMicros
    ? `${formatDuration(toSeconds(horizonMicros))} ahead`
    : 'to the end of the work that is known';
  const vary = forecast ? variationsOf(scenario, forecast, flags) : (flags.vary ?? []);
  // `--set` may name the solver in use, which is one of those that are compared.
  const varied = vary.map(pathIn);
  const fixed = set.filter((assignment) => !varied.includes(pathIn(assignment)));
  await experimentCommand(
    source,
    {
      ...rest,
      from: file,
      // The scenario's expectations are for a whole run, and a forecast is there to show a miss.
      set: [...fixed, 'expect={}'],
      vary,
      ...(untilMicros && { until: String(toSeconds(untilMicros)) }),
      ...(forecast && { kpi: flags.kpi ?? forecast.kpis }),
    },
    {
      fact: `Forecast from ${origin} at ${formatClock(nowMicros)}, ${ahead}`,
      fromSeconds: title.timeSeconds,
      untilSeconds: untilMicros ? toSeconds(untilMicros) : null,
    },
  );
}

function pathIn(assignment: string): string {
  return assignment.split('=')[0]!.trim();
}

async function fetchInto(file: string, scenario: Scenario): Promise<string> {
  const endpoint = endpointIn(scenario);
  if (endpoint?.transport !== 'grpc') {
    throw new InputError(
      'Say where the state is: --from grpc://HOST:PORT for a plant or a twin that `serve` runs, or --from FILE for a snapshot.',
    );
  }
  checkSnapshotPath(file);
  const { fetchState } = await import('../live/forecast.ts');
  const source = await fetchState(scenario, endpoint, file, new AbortController().signal, notify);
  return `the ${source} of ${endpoint.name}`;
}

/**
 * Returns the `--vary` assignments of a forecast. By default it compares the solver in use with
 * every other one that needs no further input.
 */
function variationsOf(
  { twin }: Scenario,
  { role, skippedSolvers = [] }: ForecastDefinition,
  { solvers, vary = [] }: ForecastFlags,
): string[] {
  if (solvers === undefined && vary.length > 0) return [...vary];
  const { solver, controller } = twin.actors.find((actor) => actor.role === role)!;
  const known = Object.keys(controller.solvers);
  const names = solvers?.split(',').map((name) => name.trim()) ?? [
    ...new Set([solver!, ...known.filter((name) => !skippedSolvers.includes(name))]),
  ];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      `--solvers: the role ${role} has no solver ${quote(unknown)}. ${suggest(unknown, known)}`,
    );
  }
  return [
    `controllers.${role}.solver=${names.map((name) => JSON.stringify(name)).join()}`,
    ...vary,
  ];
}
