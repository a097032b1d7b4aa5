import { readDesign } from '../experiments/design.ts';
import { FILES } from '../experiments/files.ts';
import { Ledger } from '../experiments/ledger.ts';
import { planOf, type ExperimentPlan } from '../experiments/plan.ts';
import type { ExperimentSummary } from '../experiments/summary.ts';
import { parseYaml } from '../scenario/document.ts';
import { overridesOf, prepareProcess } from '../scenario/scenario-flags.ts';
import { warn } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { Packer } from '../work/packer.ts';
import { carryOut, type OutputFlags } from './carry-out.ts';
import { CATALOG } from './catalog.ts';
import { type RunFlags } from './flags.ts';
import { checkPoolFlags, PERFORMER, threadCount, withBroker, type PoolFlags } from './pools.ts';

export interface ExperimentFlags extends Omit<RunFlags, 'out'>, PoolFlags, OutputFlags {
  readonly vary?: readonly string[];
  readonly sample?: readonly string[];
  readonly samples?: string;
  readonly replications?: string;
  readonly precision?: string;
  readonly maxReplications?: string;
  readonly kpi?: readonly string[];
}

export async function experimentCommand(
  source: string,
  flags: ExperimentFlags,
  forecast?: ExperimentPlan['forecast'],
): Promise<ExperimentSummary | undefined> {
  prepareProcess(flags);
  checkPoolFlags(flags);
  if (flags.detach && flags.nats === undefined) throw new InputError('--detach needs --nats.');
  const design = await readDesign(source, keysOf(flags), overridesOf(flags), flagOf);
  const packer = new Packer();
  const plan = await planOf(CATALOG, design, packer, forecast);
  const ledger = new Ledger(flags.out, Object.values(FILES));
  warn(plan.warnings);

  const { timeoutSeconds, name } = plan;
  if (flags.nats === undefined) {
    if (packer.hasVia) warn(['Runs that use `via` are not resumed, as the host may have changed.']);
    const { threadPool } = await import('../work/threads.ts');
    return carryOut(
      plan,
      threadPool(threadCount(flags), PERFORMER, packer, timeoutSeconds),
      ledger,
      flags,
    );
  }
  const { FleetPool, submit } = await import('../work/fleet/fleet-pool.ts');
  return withBroker(flags, async (broker) => {
    const job = await submit(broker, {
      type: 'experiment',
      name,
      plan,
      packer,
      isFresh: flags.fresh,
    });
    const pool = new FleetPool(broker, job, {
      timeoutSeconds,
      forgives: true,
      waits: !flags.detach,
    });
    return carryOut(plan, pool, ledger, flags, { id: job.id, url: broker.name });
  });
}

/** Converts the flags to the keys that an experiment file would have. */
function keysOf(flags: ExperimentFlags): Record<string, unknown> {
  const scalars = (
    ['samples', 'replications', 'precision', 'maxReplications', 'timeout'] as const
  ).map((key) => [key, flags[key] && parseYaml(flagOf(key), flags[key])] as const);
  return {
    ...Object.fromEntries(scalars),
    from: flags.from,
    kpis: flags.kpi?.flatMap((names) => names.split(',')),
    vary: byPath('--vary', 'PATH=A,B,C', flags.vary, (text) => parseYaml('--vary', `[${text}]`)),
    sample: byPath('--sample', 'PATH=MIN..MAX', flags.sample, (text) => text),
  };
}

function byPath(
  flag: string,
  form: string,
  assignments: readonly string[] | undefined,
  parse: (text: string) => unknown,
): Record<string, unknown> | undefined {
  const values = new Map<string, unknown>();
  for (const assignment of assignments ?? []) {
    const [, path, text] = /^\s*([^=]+?)\s*=(.+)$/s.exec(assignment) ?? [];
    if (!path) throw new InputError(`${flag} needs ${form}, not ${quote(assignment)}.`);
    if (values.has(path)) throw new InputError(`${flag} ${path} is given twice.`);
    values.set(path, parse(text!));
  }
  return assignments && Object.fromEntries(values);
}

function flagOf(key: string): string {
  return key === 'kpis'
    ? '--kpi'
    : `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
