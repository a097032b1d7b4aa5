import { randomUUID } from 'node:crypto';
import { timeoutSchema } from '../experiments/design.ts';
import { checkedTypes, DEFAULT_RUNS, type FuzzReport, type FuzzSettings } from '../fuzz/fuzz.ts';
import { fuzzOn, fuzzTasks } from '../fuzz/spread.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import { formatCount } from '../text/format.ts';
import { Packer } from '../work/packer.ts';
import type { WorkerPool } from '../work/task.ts';
import { interruption } from './interruption.ts';
import { PERFORMER, threadCount, withBroker, type PoolFlags } from './pools.ts';
import { ProgressBar } from './progress-bar.ts';

/** Fuzzes on threads or on the fleet, as the flags say. Returns `undefined` if interrupted. */
export async function fuzzOnPool(
  scenario: Scenario,
  settings: FuzzSettings,
  flags: PoolFlags,
): Promise<FuzzReport | undefined> {
  const { document, seed } = scenario;
  checkedTypes(scenario, settings);
  const timeout = timeoutSchema.safeParse(flags.timeout);
  if (!timeout.success) throw new InputError(`--timeout: ${timeout.error.issues[0]!.message}`);
  const timeoutSeconds = timeout.data / 1e6;
  const packer = new Packer();
  const inputs = await packer.pack(document, document);

  const bar = new ProgressBar(process.stderr);
  const onProgress = (runs: number): void =>
    bar.update(runs / (settings.runs ?? DEFAULT_RUNS), formatCount(runs, 'run'));
  const fuzz = (pool: WorkerPool): Promise<FuzzReport | undefined> =>
    fuzzOn(pool, fuzzTasks(inputs, seed, settings), interruption(), onProgress).finally(() => {
      bar.clear();
      return pool.close();
    });
  if (flags.nats === undefined) {
    const { threadPool } = await import('../work/threads.ts');
    return fuzz(threadPool(threadCount(flags), PERFORMER, packer, timeoutSeconds));
  }

  const [{ FleetPool, submit }, { FleetJobs }] = await Promise.all([
    import('../work/fleet/fleet-pool.ts'),
    import('../work/fleet/jobs.ts'),
  ]);
  return withBroker(flags, async (broker) => {
    // The job is deleted at the end, so the UUID keeps it apart from anyone's identical fuzz.
    const plan = { inputs, settings, occasion: randomUUID() };
    const job = await submit(broker, { type: 'fuzz', name: document.name, plan, packer });
    const pool = new FleetPool(broker, job, { timeoutSeconds, forgives: true, waits: true });
    return fuzz(pool).finally(() => new FleetJobs(broker).delete(job));
  });
}
