import { MACHINE_ADAPTERS } from '../kinds/bundled-kinds.ts';
import { ConformanceChecks, type ConformanceCheck } from '../live/findings.ts';
import { Unreachable } from '../live/patience.ts';
import { endpointIn } from '../live/plant-endpoint.ts';
import { machinesOf } from '../live/real-machines.ts';
import { type ScenarioFlags } from '../scenario/scenario-flags.ts';
import { EnvironmentError } from '../system/environment-error.ts';
import { print, printJson, styled } from '../text/console.ts';
import { InputError } from '../text/errors.ts';
import { formatCount } from '../text/format.ts';
import { EXIT } from './exit.ts';
import { loadWithFlags } from './flags.ts';

export interface ConformanceFlags extends ScenarioFlags {
  readonly endpoint?: string;
  readonly move?: boolean;
}

export async function conformanceCommand(source: string, flags: ConformanceFlags): Promise<void> {
  const given = flags.endpoint === undefined ? [] : [`plant.endpoint.url=${flags.endpoint}`];
  const scenario = await loadWithFlags(source, { ...flags, set: [...(flags.set ?? []), ...given] });
  const endpoint = endpointIn(scenario);
  if (!endpoint) throw new InputError('Give --endpoint URL, or set plant.endpoint.');

  const findings = new ConformanceChecks();
  if (endpoint.transport === 'grpc') {
    const { checkPlant } = await import('../live/grpc/check-plant.ts');
    await checkPlant(scenario, endpoint, findings).catch((error: unknown) => {
      throw error instanceof Unreachable
        ? new EnvironmentError(`No plant to check at ${endpoint.name}: ${error.message}`)
        : error;
    });
  } else {
    const machines = await machinesOf(MACHINE_ADAPTERS, scenario);
    await machines.check(scenario, endpoint, flags.move === true, findings);
  }

  const checks = findings.list;
  const failed = checks.filter(({ status }) => status === 'failed').length;
  const tried = checks.filter(({ status }) => status !== 'skipped').length;
  if (failed > 0) process.exitCode = EXIT.failed;
  if (flags.json) {
    return printJson({
      twinyard: 1,
      endpoint: endpoint.name,
      status: failed > 0 ? 'failed' : 'passed',
      checks,
    });
  }
  print(process.stdout, [
    ...checks.map(lineOf),
    '',
    failed > 0
      ? styled(
          ['bold', 'red'],
          `${endpoint.name} fails ${failed} of ${formatCount(tried, 'check')}.`,
        )
      : styled(['bold', 'green'], `${endpoint.name} passes all ${formatCount(tried, 'check')}.`),
  ]);
}

function lineOf({ rule, status, detail }: ConformanceCheck): string {
  const mark = {
    passed: styled('green', 'ok  '),
    failed: styled('red', 'FAIL'),
    skipped: styled('dim', 'skip'),
  };
  return `${mark[status]}  ${rule}${detail ? `\n      ${detail}` : ''}`;
}
