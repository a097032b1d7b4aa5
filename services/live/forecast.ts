/** The present state of a live plant, as a snapshot from which an experiment can start. */
import { writeFileSync } from 'node:fs';
import type { Via } from '../access/endpoint.ts';
import { joinAtCensus } from '../run/join.ts';
import { fitsModel } from '../run/recording/resume.ts';
import { readSnapshot, writeSnapshot } from '../run/recording/snapshot-file.ts';
import { takeSnapshot } from '../run/recording/snapshot.ts';
import { Run } from '../runtime/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { attempt, EnvironmentError } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { PlantClient } from './grpc/plant-client.ts';
import { patiently } from './patience.ts';

/**
 * Writes a live plant's present state to `file` as a snapshot, calling only GetState on the plant.
 * Returns whether that was made from the plant's own snapshot or from its census.
 */
export async function fetchState(
  scenario: Scenario,
  endpoint: Via,
  file: string,
  signal: AbortSignal,
  notify: (notice: string) => void,
): Promise<'snapshot' | 'census'> {
  const client = new PlantClient(endpoint);
  const origin = `The plant at ${endpoint.name}`;
  const { kind, nowMicros, census, snapshot } = await patiently(endpoint, signal, notify, () =>
    client.getState(true),
  ).finally(() => client.close());
  if (kind !== scenario.kindName) {
    throw new InputError(
      `${origin} is of the kind ${quote(kind)}, and the scenario of ${scenario.kindName}.`,
    );
  }
  if (snapshot.length > 0) {
    attempt(`write ${file}`, () => writeFileSync(file, snapshot));
    if (await fitsModel(scenario, readSnapshot(file), origin)) return 'snapshot';
    notify(
      `${origin} runs another model than the scenario's, so its controllers' memory is not used.`,
    );
  }
  if (census.length === 0 || !scenario.kind.census) {
    throw new EnvironmentError(
      `${origin} gives no census that a simulated plant could start from.`,
    );
  }

  const joined = joinAtCensus(scenario, { nowMicros, census }, origin);
  writeSnapshot(file, takeSnapshot(scenario, unstarted(joined)));
  return 'census';
}

/**
 * Returns a run whose actors are about to get `Restarted`, so that in an experiment each solver
 * makes the first decisions itself.
 */
function unstarted({ twin, seed, replication }: Scenario): Run {
  const run = new Run({ ...twin, faults: [] }, { seed, replication });
  run.collectMail();
  return run;
}
