/** The commands that list, collect and cancel the experiments on a broker. */
import { FILES } from '../experiments/files.ts';
import { Ledger } from '../experiments/ledger.ts';
import type { ExperimentPlan } from '../experiments/plan.ts';
import { columns, print, printJson, warn } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatNumber } from '../text/format.ts';
import { FleetPool } from '../work/fleet/fleet-pool.ts';
import { FleetJobs } from '../work/fleet/jobs.ts';
import { Queue } from '../work/fleet/queue.ts';
import { carryOut, type OutputFlags } from './carry-out.ts';
import { withBroker, type BrokerFlags } from './pools.ts';

export interface FleetFlags extends BrokerFlags, OutputFlags {
  readonly delete?: boolean;
}

export function listCommand(flags: FleetFlags): Promise<void> {
  return withBroker(flags, async (broker) => {
    const experiments = [];
    for (const { id, type, name, submitted, isCancelled } of await new FleetJobs(broker).list()) {
      const { queued, done } = await new Queue(broker).count(id);
      const state = isCancelled ? 'cancelled' : queued > 0 ? 'running' : 'done';
      experiments.push({ id, type, name, submitted, state, done, queued });
    }
    if (flags.json) return printJson({ twinyard: 1, experiments });
    const rows = experiments.map(({ id, type, name, submitted, state, done, queued }) => [
      id,
      type === 'fuzz' ? `fuzz ${name}` : name,
      submitted.replace(/T(\d+:\d+).*/, ' $1'),
      state,
      ...[done, queued].map((count) => formatNumber(count)),
    ]);
    const header = ['id', 'name', 'submitted (UTC)', 'state', 'done', 'queued'];
    print(
      process.stdout,
      rows.length > 0 ? columns([header, ...rows], 4) : ['There are no experiments.'],
    );
  });
}

export function collectCommand(id: string, flags: FleetFlags): Promise<void> {
  return withBroker(flags, async (broker) => {
    const jobs = new FleetJobs(broker);
    const job = await jobs.get(id);
    if (job.type === 'fuzz') {
      throw new InputError(`${id} is of \`fuzz\`, which cannot be collected.`);
    }
    const plan = JSON.parse((await jobs.download(job.plan)).toString()) as ExperimentPlan;
    const ledger = new Ledger(flags.out, Object.values(FILES));
    const { timeoutSeconds } = plan;
    const pool = new FleetPool(broker, job, { timeoutSeconds, forgives: false, waits: true });
    warn(plan.warnings);
    await carryOut(plan, pool, ledger, flags, { id, url: broker.name });
  });
}

export function cancelCommand(id: string, flags: FleetFlags): Promise<void> {
  return withBroker(flags, async (broker) => {
    const jobs = new FleetJobs(broker);
    await jobs[flags.delete ? 'delete' : 'cancel'](await jobs.get(id));
    print(process.stdout, [
      flags.delete ? `Deleted ${id}.` : `Cancelled ${id}. Its results are kept.`,
    ]);
  });
}
